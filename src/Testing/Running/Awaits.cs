using System.Reflection;
using System.Runtime.CompilerServices;

namespace JoinGen.Testing.Running;

/// <summary>Finds out who waits for the spawned tasks. That has no public answer, and without one the search is only longer.</summary>
internal sealed class Awaits
{
    private static readonly bool CanSeeWaiters =
        typeof(Task).GetField("m_continuationObject", BindingFlags.Instance | BindingFlags.NonPublic)?.FieldType == typeof(object);

    private static readonly Type? WhenAll = typeof(Task).GetNestedType("WhenAllPromise", BindingFlags.NonPublic);
    private static readonly Type? AwaitInContext =
        typeof(Task).Assembly.GetType("System.Threading.Tasks.SynchronizationContextAwaitTaskContinuation");

    private readonly Dictionary<object, List<int>> causesByWaiter = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// While a task is being completed: the step that began to wait for it, and the last steps of the other tasks in the same WhenAll.
    /// </summary>
    public List<int>? Causes { get; private set; }

    /// <summary>Notes whether the step that has just ended began to wait for a task.</summary>
    public void Note(Task task, int step)
    {
        if (!task.IsCompleted && WaiterOf(task) is { } waiter && OnlyWaits(waiter) && !causesByWaiter.ContainsKey(waiter))
        {
            causesByWaiter[waiter] = [step];
        }
    }

    /// <summary>
    /// Returns false if completing the task may run other code on the spot, or if it matters which task ends first, as in WhenAny.
    /// </summary>
    public bool BeginCompleting(Task task, int step)
    {
        object? waiter = WaiterOf(task);
        if (waiter is not null && causesByWaiter.TryGetValue(waiter, out List<int>? causes))
        {
            causes.Add(step);
            Causes = causes;
        }

        return CanSeeWaiters && (waiter is null || OnlyWaits(waiter));
    }

    public void EndCompleting() => Causes = null;

    private static bool OnlyWaits(object waiter) =>
        waiter.GetType() == AwaitInContext || (waiter.GetType() == WhenAll && (WaiterOf((Task)waiter) is not { } next || OnlyWaits(next)));

    private static object? WaiterOf(Task task)
    {
        return CanSeeWaiters ? Continuation(task) : null;

        [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "m_continuationObject")]
        static extern ref object? Continuation(Task task);
    }
}
