namespace JoinGen.Compiler.Tests.Reference;

/// <summary>One thing that a script does to a join object.</summary>
internal abstract record Step
{
    public sealed record Call(int Id, Channel Channel, object?[] Arguments, bool IsAlreadyCancelled = false) : Step
    {
        public override string ToString() => $"#{Id} {CSharpText.Call(Channel.Name, Arguments)}{(IsAlreadyCancelled ? " with a cancelled token" : "")}";
    }

    public sealed record Cancel(int CallId) : Step
    {
        public override string ToString() => $"cancel #{CallId}";
    }

    public sealed record Advance(TimeSpan Time) : Step
    {
        public override string ToString() => $"advance {Time}";
    }

    public sealed record Attach(int Index) : Step
    {
        public override string ToString() => $"attach {NetObject.NameOf(Index)}";
    }

    public sealed record Detach(int Index) : Step
    {
        public override string ToString() => $"detach {NetObject.NameOf(Index)}";
    }

    public sealed record RunOne : Step
    {
        public override string ToString() => "run one scheduled rule";
    }

    public sealed record RunAll : Step
    {
        public override string ToString() => "run all scheduled rules";
    }
}
