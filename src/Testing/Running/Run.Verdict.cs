using JoinGen.CompilerServices;
using JoinGen.Inspection;

namespace JoinGen.Testing;

// How a run ends.
internal sealed partial class Run
{
    public static readonly Problem DoesNotRepeat = new(
        FailureKind.Uncontrolled, "The scenario did something else under the same schedule. It must not depend on state from earlier runs, on the real time or on unseeded random numbers.");

    private static readonly TimeSpan LongestWaitForPool = TimeSpan.FromSeconds(10);

    private readonly List<TaskFailure> thrown = [];
    private readonly Baton escaped = new();
    private volatile string? escape;
    private volatile bool isUnwinding;

    /// <summary>Notes that something happened outside the explorer's control. Any thread may call this.</summary>
    public void Escape(string how)
    {
        if (!isOver)
        {
            escape ??= how;
            escaped.Pass();
        }
        else if (!isUnwinding && Problem is null && !IsAbandoned)
        {
            runner.LateEscape ??= how;
        }
    }

    /// <summary>Judges a run that has come to a standstill, and frees its threads.</summary>
    public void Conclude(TimeSpan patience)
    {
        bool isStuck = Problem is null && !IsAbandoned && (!HasEnded || blocked.Count > 0);
        if (isStuck)
        {
            WaitForPool(patience);
            escaped.Wait(patience);
        }

        (isUnwinding, isOver) = (true, true);
        if (escape is not null)
        {
            Problem = new Problem(FailureKind.Uncontrolled, escape);
        }
        else if (Problem is null && !IsAbandoned)
        {
            // A task that threw is the likelier cause of whatever waits for it.
            Problem = thrown.Where(failure => !failure.WasSeen).Select(failure => Thrown(failure.Actor.Name, failure.Exception)).FirstOrDefault() ?? (isStuck ? Deadlock() : null);
        }

        registrations.ForEach(registration => registration.Unregister());
        foreach (Worker worker in IsAbandoned ? [] : parked.ToArray())
        {
            HandTo(worker, null);
            if (!still.Wait(TimeSpan.FromSeconds(5)))
            {
                // Its code catches everything and carries on, so the thread is lost.
                IsAbandoned = true;
                break;
            }
        }

        isUnwinding = false;
    }

    /// <summary>Under a test runner the pool is often starved, and work from Task.Run would not even start within the patience.</summary>
    private static void WaitForPool(TimeSpan patience)
    {
        if (patience > TimeSpan.Zero)
        {
            var reached = new TaskCompletionSource();
            ThreadPool.UnsafeQueueUserWorkItem(static reached => reached.SetResult(), reached, preferLocal: false);
            reached.Task.Wait(LongestWaitForPool);
        }
    }

    private static Problem Thrown(string who, Exception exception) => new(FailureKind.Exception, $"{who} threw {exception.GetType().Name}: {exception.Message}", exception);

    private void Fail(string who, Exception exception)
    {
        if (HasTurn && exception is not RunEndedException)
        {
            Problem ??= Thrown(thrown.Find(failure => failure.Exception == exception)?.Actor.Name ?? who, exception);
        }
    }

    private void CheckForFailure()
    {
        if (Problem is null && objects.Find(core => core.Status == JoinStatus.Faulted)?.Refusal() is JoinFaultedException fault)
        {
            Problem = new Problem(FailureKind.Exception, fault.Message, fault.InnerException);
        }
    }

    private Problem Deadlock()
    {
        IEnumerable<string> waiting = tasks.Where(actor => !actor.Task!.IsCompleted).Concat(blocked.Values.Select(caller => caller.Actor)).Distinct().Select(actor => actor.Name);
        IEnumerable<string> lacks = Story is null ? [] : objects.Where(core => !objects.Exists(other => other != core && other.Lineage.Contains(core)))
            .Select(core => (Name: Story.NameOf(core), Text: Explanation.Of(core)))
            .Where(explained => explained.Text != Explanation.NobodyWaits)
            .Select(explained => $"In {explained.Name}:{Environment.NewLine}  {explained.Text.ReplaceLineEndings(Environment.NewLine + "  ")}");
        return new Problem(FailureKind.Deadlock, string.Join(Environment.NewLine, lacks.Prepend($"Nothing can run. Still waiting: {string.Join(", ", waiting)}.")));
    }

    private sealed record TaskFailure(Actor Actor, Exception Exception)
    {
        private readonly string? trace = Exception.StackTrace;

        /// <summary>Whether some code has awaited the task and caught this. Rethrowing adds to the stack trace.</summary>
        public bool WasSeen => Exception.StackTrace != trace;
    }
}
