using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>An instance of a printed class, running the generator's code.</summary>
internal sealed class CompiledObject : ISubject
{
    private readonly ManualScheduler scheduler = new();
    private readonly FakeTimeProvider clock = new();
    private readonly object instance;

    public CompiledObject(Type type)
    {
        instance = Activator.CreateInstance(type, scheduler, clock)!;
        type.GetField("Log")!.SetValue(instance, (string rule, object?[] arguments) => Firings.Add(CSharpText.Call(rule, arguments)));
    }

    public List<string> Firings { get; } = [];

    public IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending() =>
        Joins.Of(instance).Pending().Select(message => (message.Channel, message.Arguments));

    public void Advance(TimeSpan time) => clock.Advance(time);

    public bool RunScheduledRule() => scheduler.RunOne();

    public Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token) => CompiledCall.Make(instance, channel.Name, channel, arguments, token);
}
