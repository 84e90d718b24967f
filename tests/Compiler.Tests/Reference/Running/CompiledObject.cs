using System.Reflection;
using JoinGen.CompilerServices;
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

    /// <summary>Whether a group has been split while messages were pending.</summary>
    public bool HasSplit { get; private set; }

    public IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending() =>
        Joins.Of(instance).Pending().Select(message => (message.Channel, message.Arguments));

    public void Advance(TimeSpan time) => clock.Advance(time);

    public void Split()
    {
        foreach (StripedGroup group in Joins.Of(instance).Core.AllGroups().OfType<StripedGroup>())
        {
            group.Enter();
            group.Split();
            group.Exit();
            HasSplit |= group.WithStripes.Count() > 1 && Pending().Any();
        }
    }

    public bool RunScheduledRule() => scheduler.RunOne();

    public Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token)
    {
        object? result;
        try
        {
            result = instance.GetType().GetMethod(channel.Name)!.Invoke(instance, channel.IsCancellable ? [.. arguments, token] : arguments);
        }
        catch (TargetInvocationException thrown)
        {
            bool isAwaitable = channel.Kind is ChannelKind.AwaitsRelease or ChannelKind.AwaitsValue;
            return () => (isAwaitable ? "thrown in place of a task: " : "") + Describe(thrown.InnerException!);
        }

        // Polled, because a continuation would run on the thread pool, at a time that no script controls.
        return result switch
        {
            ValueTask task => () => task.IsCompleted ? Describe(task.AsTask(), () => Outcome.Released) : null,
            ValueTask<int> task => () => task.IsCompleted ? Describe(task.AsTask()) : null,
            null => () => Outcome.Sent,
            _ => () => CSharpText.Value(result),
        };
    }

    private static string Describe(Task<int> ended) => Describe(ended, () => CSharpText.Value(ended.Result));

    private static string Describe(Task ended, Func<string> success) =>
        ended.IsCanceled ? Outcome.Cancelled : ended.IsFaulted ? Describe(ended.Exception.InnerException!) : success();

    private static string Describe(Exception exception) => exception switch
    {
        OperationCanceledException => Outcome.Cancelled,
        UnmatchedCallException or ChannelFullException => exception.GetType().Name,
        _ => exception.ToString(),
    };

    private sealed class ManualScheduler : TaskScheduler
    {
        private readonly Queue<Task> tasks = [];

        public bool RunOne() => tasks.TryDequeue(out Task? task) && TryExecuteTask(task);

        protected override IEnumerable<Task> GetScheduledTasks() => tasks;

        protected override void QueueTask(Task task) => tasks.Enqueue(task);

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
    }
}
