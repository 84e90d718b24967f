using JoinGen.Testing.Reading;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Running;

/// <summary>
/// The tasks of one run: the scenario, those that it spawns, and those that it starts with <c>Task.Run</c> or through the pool.
/// </summary>
internal sealed class Tasks(Run run)
{
    /// <summary>These must all end.</summary>
    private readonly List<Actor> spawned = [];
    private readonly List<Task> inBackground = [];
    private readonly List<PoolWork> poolWork = [];
    private readonly Awaits awaits = new();
    private int unfinished;
    private int named;

    public bool HaveEnded => unfinished == 0;

    public IEnumerable<Actor> Unfinished => spawned.Where(actor => !actor.Task!.IsCompleted);

    public void StartScenario(Func<Scenario, Task> scenario, CodeEffect code, ExecutionContext context) =>
        Launch(new Actor(run, 0, "scenario"), () => scenario(new Scenario(run)), code, context);

    public Task Spawn(Func<Task> work)
    {
        if (!run.HasTurn)
        {
            run.Verdict.Escape("Spawn was called from outside the scenario's own tasks.");
            return Task.CompletedTask;
        }

        run.Postponed.CatchUp();
        return Launch(run.Actor.NewChild("task", ++named), work, CodeReader.Of(work), ExecutionContext.Capture() ?? run.CleanContext);
    }

    /// <summary>As with <c>Task.Run</c>, the task need not end, and nobody hears of its exception unless they await it.</summary>
    public TTask StartInBackground<TTask>(Delegate work, Func<TaskScheduler, TTask> start, CancellationToken cancellationToken)
        where TTask : Task
    {
        CodeEffect code = CodeReader.Of(work) | (cancellationToken.CanBeCanceled ? Effect.Unknown : Effect.None);
        Actor actor = run.Actor.NewChild("task", ++named);
        actor.Effect = code.Effect;
        run.Code |= code;
        TTask task = start(new ActorScheduler(run, actor));
        inBackground.Add(task);
        return task;
    }

    /// <summary>Makes a strand of a work item that is being put on the pool.</summary>
    public PoolWork AddPoolWork()
    {
        Actor actor = run.Actor.NewChild("pool");
        actor.Effect = Effect.Unknown;
        var item = new PoolWork(actor, run.CleanContext);
        poolWork.Add(item);
        run.Turns.Add(actor, () => item.Visit(run)).IsResumption = true;
        return item;
    }

    public void DismissPoolWork() => poolWork.ForEach(item => item.Dismiss());

    /// <summary>Makes a strand of code that goes on after an <c>await</c>.</summary>
    public void Resume(Actor actor, Action continuation)
    {
        if (!run.HasTurn)
        {
            run.Verdict.Escape(
                $"A continuation of {actor.Name} came from outside the scenario's own tasks, as after I/O or a real timer. Use a fake.");
            return;
        }

        run.Postponed.CatchUp();
        Strand strand = run.Turns.Add(actor, continuation);
        strand.IsResumption = true;
        if (awaits.Causes is { } causes)
        {
            strand.After = [run.Steps.Count - 1, .. causes];
        }
    }

    public void NoteEndOfStep()
    {
        foreach (Actor actor in spawned)
        {
            awaits.Note(actor.Task!, run.Steps.Count - 1);
        }

        // The end of such a task may have run any continuation inside this step.
        if (inBackground.Count > 0 && inBackground.RemoveAll(task => task.IsCompleted) > 0)
        {
            run.Mark(Effect.Unknown);
        }
    }

    private Task Launch(Actor actor, Func<Task> work, CodeEffect code, ExecutionContext context)
    {
        var completion = new TaskCompletionSource();
        actor.Task = completion.Task;
        actor.MayRunAhead = PostponedCalls.MayRunAhead(code);
        actor.MustSendAtOnce = PostponedCalls.MustSendAtOnce(code);
        actor.Effect = code.Effect;
        run.Code |= code;
        spawned.Add(actor);
        unfinished++;
        run.Turns.Add(actor, () =>
        {
            ExecutionContext.Restore(context);
            _ = RunAsync(actor, work, completion);
        });
        return completion.Task;
    }

    private async Task RunAsync(Actor actor, Func<Task> work, TaskCompletionSource completion)
    {
        Exception? failure = null;
        try
        {
            await work();
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        if (run.HasTurn && !run.Postponed.TryEndLater(() => Complete(actor, completion, failure)))
        {
            Complete(actor, completion, failure);
        }
    }

    private void Complete(Actor actor, TaskCompletionSource completion, Exception? failure)
    {
        // Whoever awaits a spawned task may expect its exception, so that fails the run only if nobody does.
        if (failure is not null && actor == spawned[0])
        {
            run.Verdict.Fail(actor, failure);
        }

        // Completing the task may run anyone's code on this strand.
        run.Turns.Running.MayRunAhead = false;
        run.Step.Touch(Touch.Signals);
        if (!awaits.BeginCompleting(completion.Task, run.Steps.Count - 1))
        {
            run.Mark(Effect.Unknown);
        }

        // With a context set, a continuation that wants none would be sent to the thread pool.
        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        unfinished--;
        if (failure is null)
        {
            completion.SetResult();
        }
        else
        {
            run.Narration?.Note(actor, $"throws {failure.GetType().Name}");
            run.Verdict.NoteThrown(actor, failure);
            completion.SetException(failure);
        }

        SynchronizationContext.SetSynchronizationContext(context);
        awaits.EndCompleting();
    }

    /// <summary>Runs the task of one <c>Task.Run</c> as a strand, and whatever that task starts on its current scheduler.</summary>
    private sealed class ActorScheduler(Run run, Actor actor) : TaskScheduler
    {
        private bool hasStarted;

        protected override void QueueTask(Task task)
        {
            if (!run.HasTurn)
            {
                run.Verdict.Escape($"A continuation of {actor.Name} came from outside the scenario's own tasks.");
                return;
            }

            // Nothing is known of the later ones.
            actor.Effect |= hasStarted ? Effect.Unknown : Effect.None;
            hasStarted = true;
            run.Turns.Add(actor, () => TryExecuteTask(task));
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task>? GetScheduledTasks() => null;
    }
}
