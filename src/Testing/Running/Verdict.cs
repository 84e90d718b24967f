using JoinGen.Testing.Reading;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Running;

/// <summary>Judges one run: what it observed, whether it failed, and whether anything in it was out of the explorer's hands.</summary>
internal sealed class Verdict(Run run, Runner runner)
{
    private readonly List<string> observations = [];
    private readonly List<TaskFailure> thrown = [];
    private readonly TurnSignal escaped = new();
    private volatile string? escape;
    private volatile bool isUnwinding;

    /// <summary>A real timer, a thread or I/O that the run has started.</summary>
    private volatile string? outsideWork;

    public Problem? Problem { get; set; }

    public string Outcome => string.Join(", ", observations);

    /// <summary>Whether the run has started a thread, which a blocking wait may then rightly be for.</summary>
    public bool HasThread { get; private set; }

    public bool HasEndedWell => Problem is null && escape is null && !IsStuck && thrown.Count == 0 && !run.Stacks.HasParked;

    private bool IsStuck => !run.Tasks.HaveEnded || run.Blocked.Count > 0;

    public void Observe(string value) => observations.Add(value);

    /// <summary>Notes that something outside the explorer's control has changed the run. Any thread may call this.</summary>
    public void Escape(string how)
    {
        if (!run.IsOver)
        {
            // Threads from outside may race here, and the reason of any will do.
            escape ??= how;
            escaped.Pass();
        }
        else if (!isUnwinding && Problem is null && !run.IsAbandoned)
        {
            runner.LateEscape ??= WithCause(how);
        }
    }

    public void NoteRealTimer() => NoteOutsideWork(runner.RealTimer ??=
        $"The scenario starts a real timer, with {Callers.Describe()}, and the explorer cannot try it. "
        + "Pass scenario.Clock as its TimeProvider, or use a token and CancelAfter.");

    public void NoteThread()
    {
        HasThread = true;
        NoteOutsideWork("The scenario starts a thread, with Thread.Start, which the explorer does not own. Use Spawn or Task.Run.");
    }

    /// <summary>Runs on a thread from outside, which has entered the scenario's context.</summary>
    public void NoteOutsideThread()
    {
        if (Problem is null && !isUnwinding && !run.IsAbandoned)
        {
            HasThread = true;
            string what = Thread.CurrentThread.IsThreadPoolThread ? "after I/O or a real timer" : "on a thread of its own";
            NoteOutsideWork(
                $"Some of the scenario's code ran {what}, which the explorer does not own. Use a fake, Spawn or scenario.Clock.");
        }
    }

    public void NoteThrown(Actor actor, Exception exception)
    {
        // The record reads the stack trace, which takes longer than a whole run. A run that has failed has no use for it.
        if (Problem is null)
        {
            thrown.Add(new TaskFailure(actor, exception));
        }
    }

    public void Fail(Actor actor, Exception exception)
    {
        if (run.HasTurn && exception is not RunEndedException)
        {
            Problem ??= Thrown(thrown.Find(failure => failure.Exception == exception)?.Actor ?? actor, exception);
        }
    }

    public bool MayGoOn()
    {
        if (Problem is null && run.Objects.FindFault() is { } fault)
        {
            Problem = new Problem(FailureKind.Exception, fault.Message, fault.InnerException);
        }

        return Problem is null && escape is null;
    }

    /// <summary>Judges a run that has come to a standstill, and frees its threads. Only the first call counts.</summary>
    public void Conclude(bool isPatient)
    {
        if (run.IsOver)
        {
            run.Tasks.DismissPoolWork();
            return;
        }

        bool isStuck = Problem is null && escape is null && IsStuck;
        if (isStuck && isPatient)
        {
            WaitForOutsideWork();
        }

        // Set before the run ends, so that what its finally blocks do is not taken for stray work.
        isUnwinding = true;
        run.End();
        if (escape is not null)
        {
            Problem = Problem.Uncontrolled(WithCause(escape));
        }
        else if (Problem is null)
        {
            // A task that threw is the likelier cause of whatever waits for it.
            Problem = thrown.Find(failure => !failure.WasSeen) is { } unseen ? Thrown(unseen.Actor, unseen.Exception)
                : isStuck ? Standstill()
                : null;
        }

        run.Objects.Tokens.Dispose();
        run.Tasks.DismissPoolWork();
        if (!run.Stacks.Unwind())
        {
            // Its code catches everything and carries on, so the thread is lost.
            run.Abandon();
        }

        isUnwinding = false;
    }

    private static Problem Thrown(Actor actor, Exception exception) =>
        new(FailureKind.Exception, $"{actor.Name} threw {exception.GetType().Name}: {exception.Message}", exception);

    private string WithCause(string how) => outsideWork is null ? how : $"{how} {outsideWork}";

    private void NoteOutsideWork(string what)
    {
        outsideWork ??= what;
        runner.OutsideWork ??= what;
    }

    /// <summary>There is no need to wait if all of the run's code has been read, and none of it goes outside.</summary>
    private void WaitForOutsideWork()
    {
        TimeSpan patience = run.Options.OutsideWorkTimeout;
        if (outsideWork is null && patience > TimeSpan.Zero && (run.Code.Has(Effect.Unseen) || !runner.HearsRuntime))
        {
            // Under a test runner the pool is often starved, and outside work would not even start within the patience.
            RuntimeEvents.WaitForPool();
            escaped.Wait(patience, isSoon: false);
        }

        if (run.Blocked.HasLockWaiters && run.Blocked.Poll())
        {
            escape ??= "A task was blocked by a thread outside the scenario.";
        }
    }

    private Problem Standstill()
    {
        if (outsideWork is not null)
        {
            return Problem.Uncontrolled($"Nothing can run, but that may be no deadlock. {outsideWork}");
        }

        if (run.Code.OutsideCall is { } call)
        {
            return Problem.Uncontrolled(
                $"Nothing can run, but that may be no deadlock. The scenario may wait for {call}, which the explorer does not own. "
                + "Use a fake.");
        }

        IEnumerable<string> waiting = run.Tasks.Unfinished.Concat(run.Blocked.Actors).Distinct().Select(actor => actor.Name);
        IEnumerable<string> lines = [$"Nothing can run. Still waiting: {string.Join(", ", waiting)}.", .. run.Objects.ExplainWaits()];
        return new Problem(FailureKind.Deadlock, string.Join(Environment.NewLine, lines));
    }

    private sealed record TaskFailure(Actor Actor, Exception Exception)
    {
        private readonly string? trace = Exception.StackTrace;

        /// <summary>Whether some code has awaited the task and caught this. Rethrowing adds to the stack trace.</summary>
        public bool WasSeen => Exception.StackTrace != trace;
    }
}
