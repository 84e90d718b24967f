using JoinGen.CompilerServices;

namespace JoinGen.Testing;

// What the runtime tells the explorer, and which resources each such event uses.
internal sealed partial class Run
{
    public const int Clock = 0;
    private const int Observations = 1;

    /// <summary>Stands for all cancellation tokens.</summary>
    private const int Tokens = 2;

    /// <summary>Stands for all open channels, and the objects whose rules name them.</summary>
    private const int Nets = 3;
    private const int FirstResource = 4;

    private readonly Dictionary<(JoinCore Root, bool Bodies), int> resources = [];
    private readonly List<JoinCore> objects = [];
    private readonly Dictionary<Waiter, (Worker Worker, Actor Actor, int Step)> blocked = [];
    private readonly HashSet<CancellationToken> watchedTokens = [];
    private readonly List<CancellationTokenRegistration> registrations = [];
    private readonly VirtualClock clock;

    public HashSet<RuleTable> Tables { get; } = [];

    public HashSet<JoinRule> Fired { get; } = [];

    public bool UsesTokens => watchedTokens.Count > 0;

    public override bool Adopt(JoinCore core)
    {
        if (HasTurn)
        {
            Tables.Add(core.Table);
            objects.Add(core);
        }

        return true;
    }

    public override void BeforeCall(JoinCore core, IMessage message, bool isPutBack, CancellationToken cancellationToken)
    {
        WatchToken(cancellationToken);
        if (!Enter(core, core.Table.Channels[message.Channel].Name))
        {
            return;
        }

        CurrentStep.Sign(message.Channel);
        if (cancellationToken.CanBeCanceled)
        {
            CurrentStep.Touch(Tokens);
            running!.Actor.UsesTokens = true;
        }

        if (core.Options?.Scheduler is { } scheduler && scheduler != TaskScheduler.Default)
        {
            Escape($"{core.Table.ClassName} runs its rules on a scheduler of its own, which the explorer cannot control. Leave JoinOptions.Scheduler unset in this test.");
        }

        Story?.Call(running!.Actor, core, isPutBack ? "puts back" : "calls", new PendingMessage(core.Table, message));
    }

    public override void Before(JoinCore core, HostedOperation operation)
    {
        // Looking at an object that a finished run has left behind does no harm.
        if (!(operation == HostedOperation.Inspect && isOver) && Enter(core, operation.ToString()))
        {
            CurrentStep.Sign(~(int)operation);
            Story?.Act(running!.Actor, core, operation switch
            {
                HostedOperation.Withdraw => "cancels a waiting call",
                HostedOperation.Inspect => "looks at the pending messages",
                HostedOperation.WhenIdle => "waits until no rule runs",
                HostedOperation.Close => "closes the object",
                HostedOperation.Drain => "drains the object",
                HostedOperation.EndHold => "lets go of a key",
                HostedOperation.Attach => "attaches the object",
                HostedOperation.Detach => "detaches the object",
                _ => "finishes closing",
            });
        }
    }

    public override void Watch(CancellationToken token)
    {
        WatchToken(token);
        if (token.CanBeCanceled && HasTurn)
        {
            running!.Actor.UsesTokens = true;
        }
    }

    public override void Touch(JoinCore core)
    {
        if (HasTurn)
        {
            CurrentStep.Touch(ResourceOf(core));
        }
    }

    public override void Queue(Firing firing)
    {
        if (HasTurn)
        {
            Actor actor = running!.Actor.NewChild($"rule {firing.Rule.Name}");
            Add(new Strand(strands++, actor, Steps.Count - 1, firing.RunQueued));
        }
        else if (!isOver)
        {
            Escape($"The rule {firing.Rule.Name} was fired from outside the scenario's own tasks.");
        }
    }

    public override void RuleStarting(Firing firing)
    {
        if (HasTurn)
        {
            // The rules of one object share its fields, so the order in which they start is always worth varying.
            CurrentStep.Touch(ResourceOf(firing.Owner, bodies: true));
            Fired.Add(firing.Rule);
            Story?.Rule(running!.Actor, firing);
        }
    }

    public override Action<object?> WrapContinuation(Action<object?> continuation, bool usesContext, bool flowsExecutionContext)
    {
        Actor? actor = HasTurn ? running!.Actor : null;
        ExecutionContext? context = flowsExecutionContext ? ExecutionContext.Capture() : null;
        SynchronizationContext? captured = usesContext ? SynchronizationContext.Current : null;
        Story?.Waits(actor);
        return state => Resume(actor ?? clock.Actor, () =>
        {
            Story?.Resumes(actor!);
            SynchronizationContext.SetSynchronizationContext(captured);
            ExecutionContext.Run(context ?? cleanContext!, continuation.Invoke, state);
        });
    }

    public override void Block(Waiter caller)
    {
        if (!HasTurn)
        {
            throw new RunEndedException();
        }

        Actor actor = running!.Actor;
        Story?.Waits(actor);
        blocked[caller] = (Worker.Current!, actor, Steps.Count - 1);
        GiveUpTurn();
        Story?.Resumes(actor);
    }

    public override void Unblock(Waiter caller)
    {
        if (HasTurn && blocked.Remove(caller, out (Worker Worker, Actor Actor, int Step) waiting))
        {
            Add(new Strand(strands++, waiting.Actor, -1, null) { Worker = waiting.Worker, After = [waiting.Step, Steps.Count - 1] });
        }
    }

    public override TimeProvider ClockFor(JoinCore core) => clock.For(this, HasTurn ? ResourceOf(core) : Clock);

    public void TouchClock()
    {
        if (HasTurn)
        {
            CurrentStep.Touch(Clock);
        }
    }

    private void FireTimer()
    {
        CurrentStep.Touch(Clock);
        CurrentStep.Touch(clock.NextResource!.Value);
        clock.FireNext(elapsed => Story?.Note(clock.Actor, $"reaches {elapsed:c}"));
    }

    private bool Enter(JoinCore core, string what)
    {
        if (!Yield())
        {
            Escape(isOver
                ? $"{core.Table.ClassName} was used ({what}) after its schedule had ended. Make join objects inside the scenario, and leave no work running."
                : $"{core.Table.ClassName} was used ({what}) from outside the scenario's own tasks. Use Spawn in place of Task.Run and of threads.");
            return false;
        }

        CurrentStep.Touch(ResourceOf(core));
        return true;
    }

    private bool Enter(int resource, string what)
    {
        if (!Yield())
        {
            Escape($"{what} was called from outside the scenario's own tasks.");
            return false;
        }

        CurrentStep.Touch(resource);
        return true;
    }

    private int ResourceOf(JoinCore core, bool bodies = false) =>
        !bodies && objects.Exists(part => part.Root == core.Root && Array.Exists(part.Table.Channels, channel => channel.IsOpen)) ? Nets
        : resources.TryGetValue((core.Root, bodies), out int resource) ? resource : resources[(core.Root, bodies)] = resources.Count + FirstResource;

    /// <summary>Cancelling is no operation of ours, yet a call races with it. So the step that cancels is found by a callback.</summary>
    private void WatchToken(CancellationToken token)
    {
        if (!token.CanBeCanceled || !HasTurn || !watchedTokens.Add(token))
        {
            return;
        }

        if (token.IsCancellationRequested)
        {
            // Too late to tell which step did it.
            Steps.ForEach(step => step.Touch(Tokens));
        }
        else
        {
            CurrentStep.Touch(Tokens);
            registrations.Add(token.UnsafeRegister(static run => ((Run)run!).TouchTokens(), this));
        }
    }

    private void TouchTokens()
    {
        if (!HasTurn)
        {
            Escape("A token was cancelled from outside the scenario's own tasks, as by CancelAfter. Cancel it in a spawned task.");
            return;
        }

        // The token's flag was set some steps ago, if callbacks that withdraw callers have run before this one.
        Steps.Where(step => step.Strand == running!.Id).ToList().ForEach(step => step.Touch(Tokens));
    }
}
