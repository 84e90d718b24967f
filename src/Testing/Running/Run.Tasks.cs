using System.Reflection;
using System.Runtime.CompilerServices;

namespace JoinGen.Testing;

// What a scenario can ask for: tasks, observations and choices.
internal sealed partial class Run
{
    // Which tasks one WhenAll waits for has no public answer. Without this field the search is only longer.
    private static readonly bool CanSeeWaiters = typeof(Task).GetField("m_continuationObject", BindingFlags.Instance | BindingFlags.NonPublic)?.FieldType == typeof(object);

    private readonly List<Actor> tasks = [];
    private readonly List<string> observations = [];
    private readonly Dictionary<object, List<int>> causesByWaiter = new(ReferenceEqualityComparer.Instance);

    /// <summary>While a task is being completed: the step that began to wait for it, and the last steps of the other tasks in the same WhenAll.</summary>
    private List<int> alsoAwaited = [];

    public string Outcome => string.Join(", ", observations);

    private bool HasEnded => tasks.TrueForAll(actor => actor.Task!.IsCompleted);

    public Task Spawn(Func<Task> work)
    {
        if (!HasTurn)
        {
            Escape("Spawn was called from outside the scenario's own tasks.");
            return Task.CompletedTask;
        }

        return Launch(running!.Actor.NewChild($"task {tasks.Count}"), work, ExecutionContext.Capture() ?? cleanContext!);
    }

    public void Observe(string value)
    {
        if (Enter(Observations, "Observe"))
        {
            CurrentStep.Sign(value.GetHashCode(StringComparison.Ordinal));
            Story?.Note(running!.Actor, $"observes {value}");
            observations.Add(value);
        }
    }

    public int Choose(int ways)
    {
        if (!Yield(ways))
        {
            Escape("Choose was called from outside the scenario's own tasks.");
            return 0;
        }

        Story?.Note(running!.Actor, $"chooses {CurrentStep.Way} of 0 to {ways - 1}");
        return CurrentStep.Way;
    }

    private static object? WaiterOf(Task task)
    {
        return CanSeeWaiters ? Continuation(task) : null;

        [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "m_continuationObject")]
        static extern ref object? Continuation(Task task);
    }

    /// <summary>Notes which tasks the step that has just ended began to wait for.</summary>
    private void NoteAwaits()
    {
        foreach (Actor actor in tasks)
        {
            // A list means several waiters, whose causes must not be mixed.
            if (!actor.Task!.IsCompleted && WaiterOf(actor.Task) is { } waiter and not List<object> && !causesByWaiter.ContainsKey(waiter))
            {
                causesByWaiter[waiter] = [Steps.Count - 1];
            }
        }
    }

    private Task Launch(Actor actor, Func<Task> work, ExecutionContext context)
    {
        var completion = new TaskCompletionSource();
        actor.Task = completion.Task;
        tasks.Add(actor);
        Add(new Strand(strands++, actor, Steps.Count - 1, () => ExecutionContext.Run(context, _ => _ = RunTaskAsync(actor, work, completion), null)));
        return completion.Task;
    }

    private async Task RunTaskAsync(Actor actor, Func<Task> work, TaskCompletionSource completion)
    {
        try
        {
            await work();
        }
        catch (Exception exception)
        {
            // Whoever awaits the task may expect this, so it fails the run only if nobody does.
            if (actor == tasks[0])
            {
                Fail(actor.Name, exception);
            }

            Complete(actor, completion, exception);
            return;
        }

        Complete(actor, completion, null);
    }

    private void Complete(Actor actor, TaskCompletionSource completion, Exception? exception)
    {
        if (!HasTurn)
        {
            return;
        }

        if (WaiterOf(completion.Task) is { } waiter && causesByWaiter.TryGetValue(waiter, out List<int>? causes))
        {
            (alsoAwaited = causes).Add(Steps.Count - 1);
        }

        // With a context set, a continuation that wants none would be sent to the thread pool.
        SynchronizationContext.SetSynchronizationContext(null);
        if (exception is null)
        {
            completion.SetResult();
        }
        else
        {
            Story?.Note(actor, $"throws {exception.GetType().Name}");
            thrown.Add(new TaskFailure(actor, exception));
            completion.SetException(exception);
        }

        SynchronizationContext.SetSynchronizationContext(actor);
        alsoAwaited = [];
    }
}
