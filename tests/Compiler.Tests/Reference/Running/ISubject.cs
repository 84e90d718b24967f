namespace JoinGen.Compiler.Tests.Reference;

/// <summary>What a script can do to a join object and see of it, whether that is the model or generated code.</summary>
internal interface ISubject
{
    /// <summary>The logging rules that have run, with their arguments.</summary>
    List<string> Firings { get; }

    /// <summary>Calls a channel. The result tells how the call ended, or gives null while it waits.</summary>
    Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token);

    /// <summary>Moves the clock on in one jump.</summary>
    void Advance(TimeSpan time);

    /// <summary>Runs the rule that has been on the scheduler longest, if there is one.</summary>
    bool RunScheduledRule();

    IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending();
}

/// <summary>Several objects that share open channels. Attaching twice, or detaching what is not attached, does nothing.</summary>
internal interface INet : ISubject
{
    void Attach(int index);

    void Detach(int index);
}

/// <summary>How a call ends, other than with a value or an exception.</summary>
internal static class Outcome
{
    public const string Sent = "sent";
    public const string Released = "released";
    public const string Cancelled = "cancelled";
    public const string NotAttached = "not attached";
}
