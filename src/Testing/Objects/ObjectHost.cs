using JoinGen.CompilerServices;
using JoinGen.Inspection;
using JoinGen.Testing.Reading;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Objects;

/// <summary>Hears from the runtime what the join objects of one run do, makes steps of it, and notes what each step touches.</summary>
internal sealed class ObjectHost(Run run, Shapes shapes) : JoinHost
{
    /// <summary>Parts of an object, beside those of its calls.</summary>
    private const int Whole = 0, Fields = 1;

    private readonly List<JoinCore> cores = [];
    private readonly Dictionary<JoinCore, Hosted> objects = [];

    /// <summary>How many objects have a number.</summary>
    public int Count => objects.Count;

    public TokenWatch Tokens { get; } = new(run);

    public override bool PostponesCall(bool isAwaited) => run.Postponed.AreAccepted && (isAwaited || !run.Actor.MustSendAtOnce);

    public override void Postpone(Action call, Action? continuation) => run.Postponed.Add(call, continuation);

    public override bool Adopt(JoinCore core)
    {
        if (run.HasTurn)
        {
            cores.Add(core);
            shapes.Of(core);
        }

        return true;
    }

    public override void BeforeCall(JoinCore core, IMessage message, bool isPutBack, CancellationToken cancellationToken)
    {
        ChannelRow channel = core.Table.Channels[message.Channel];
        Tokens.Watch(cancellationToken);
        if (!Enter(core, channel.Name))
        {
            return;
        }

        // A call also serves any deadline that has passed, whatever its key.
        Hosted hosted = Find(core);
        if (hosted.IsIndivisible || run.Clock.IsOverdue)
        {
            TouchWhole(core);
        }
        else
        {
            run.Step.Touch(new Touch(hosted.Number, Whole, Changes: false));
            run.Step.Touch(new Touch(hosted.Number, hosted.Shape.PartFor(message), Changes: true));
            MarkMatching(core, channel.IsSelfContained);
        }

        run.Step.Sign(message.Channel);
        Tokens.Use(cancellationToken);
        if (core.Options?.Scheduler is { } scheduler && scheduler != TaskScheduler.Default)
        {
            run.Verdict.Escape($"{core.Table.ClassName} runs its rules on a scheduler of its own, which the explorer cannot control. "
                + "Leave JoinOptions.Scheduler unset in this test.");
        }

        run.Narration?.Call(run.Actor, core, isPutBack ? "puts back" : "calls", new PendingMessage(core.Table, message));
    }

    public override void Before(JoinCore core, HostedOperation operation)
    {
        // Looking at an object that a finished run has left behind does no harm.
        if ((operation == HostedOperation.Inspect && run.IsOver) || !Enter(core, operation.ToString()))
        {
            return;
        }

        Hosted hosted = Find(core);
        bool isEnding = operation is HostedOperation.Close or HostedOperation.Drain or HostedOperation.FinishClosing;
        if (isEnding || operation == HostedOperation.Inspect)
        {
            NoteListing(hosted, core);
        }

        // Closing cancels a token, whose callbacks may be anything.
        run.Mark(isEnding ? Effect.Unknown : Effect.None);
        hosted.IsAwaited |= isEnding || operation == HostedOperation.WhenIdle;
        TouchWhole(core);
        run.Step.Sign(~(int)operation);
        run.Narration?.Act(run.Actor, core, operation);
    }

    public override void Watch(CancellationToken token)
    {
        Tokens.Watch(token);
        Tokens.Use(token);
    }

    public override void Touch(JoinCore core)
    {
        if (!run.HasTurn)
        {
            return;
        }

        Hosted hosted = Find(core);
        if (hosted.IsIndivisible)
        {
            TouchWhole(core);
        }
        else
        {
            run.Step.Touch(new Touch(hosted.Number, Whole, Changes: false));
        }
    }

    public override void Answered()
    {
        if (run.HasTurn)
        {
            run.Step.Touch(Running.Touch.Signals);
        }
    }

    public override void Queue(Firing firing)
    {
        if (run.HasTurn)
        {
            run.Turns.Add(run.Actor.NewChild("rule", firing.Rule.Name), firing.RunQueued);
        }
        else if (!run.IsOver)
        {
            run.Verdict.Escape($"The rule {firing.Rule.Name} was fired from outside the scenario's own tasks.");
        }
    }

    public override void RuleStarting(Firing firing)
    {
        if (!run.HasTurn)
        {
            return;
        }

        // The rule's own calls would be taken for the task's, and nothing tells when it has ended.
        run.Turns.Running.MayRunAhead &= run.Turns.Running.IsInPostponedCall;

        Shape shape = shapes.Of(firing.Owner);
        shape.Fired.Add(firing.Rule);
        run.Mark(shape.CodeOf(firing) | CallbacksOf(firing.Owner));
        if (run.Options.AssumeNoSharedVariables)
        {
            // Even so, the rules of one object share its fields.
            run.Step.Touch(new Touch(Find(firing.Owner).Number, Fields, Changes: true));
        }

        run.Narration?.Rule(run.Actor, firing);
    }

    public override Action<object?> WrapContinuation(Action<object?> continuation, bool usesContext, bool flowsExecutionContext)
    {
        Actor actor = run.HasTurn ? run.Actor : run.Clock.Actor;
        ExecutionContext context = (flowsExecutionContext ? ExecutionContext.Capture() : null) ?? run.CleanContext;
        SynchronizationContext? captured = usesContext ? SynchronizationContext.Current : null;
        bool mayRunAhead = run.Postponed.AreAccepted;
        run.Narration?.Waits(actor);
        return state => run.Tasks.Resume(actor, () =>
        {
            if (!usesContext)
            {
                // It may be what completes the task of a call.
                run.Step.Touch(Running.Touch.Signals);
            }

            run.Turns.Running.MayRunAhead |= mayRunAhead;
            run.Narration?.Resumes(actor);
            SynchronizationContext.SetSynchronizationContext(captured);
            ExecutionContext.Restore(context);
            continuation(state);
        });
    }

    public override void Block(Waiter caller) => run.Blocked.BlockOn(caller);

    public override void Unblock(Waiter caller) => run.Blocked.Unblock(caller);

    public override TimeProvider ClockFor(JoinCore core) => run.Clock.For(core);

    /// <summary>Notes that the current step conflicts with every other use of an object.</summary>
    public void TouchWhole(JoinCore core)
    {
        Hosted hosted = Find(core);
        run.Step.Touch(hosted.IsInNet ? Running.Touch.Nets : new Touch(hosted.Number, Whole, Changes: true));
        if (hosted.IsAwaited)
        {
            run.Step.Touch(Running.Touch.Signals);
        }

        MarkMatching(core, hosted.Shape.IsSelfContained && !hosted.IsInNet && !hosted.HasSeveralCores);

        // Any object of a net may match, and tell its callbacks.
        if (hosted.IsInNet)
        {
            cores.ForEach(other => run.Mark(CallbacksOf(other)));
        }
    }

    public JoinFaultedException? FindFault() => cores.Find(core => core.Status == JoinStatus.Faulted)?.Refusal() as JoinFaultedException;

    /// <summary>What each object lacks for its waiting callers. Empty unless the run is narrated.</summary>
    public IEnumerable<string> ExplainWaits() => run.Narration is not { } narration ? [] :
        from core in cores
        where !cores.Exists(other => other != core && other.Lineage.Contains(core))
        let text = Explanation.Of(core)
        where text != Explanation.NobodyWaits
        select $"In {narration.NameOf(core)}:{Environment.NewLine}  {text.ReplaceLineEndings(Environment.NewLine + "  ")}";

    private static Effect CallbacksOf(JoinCore core) =>
        core.Options is null or { OnError: null, OnDropped: null, CreateScope: null } ? Effect.None : Effect.Anything;

    /// <summary>A guard, or a property in a pattern, may read any variable. It must write none.</summary>
    private void MarkMatching(JoinCore core, bool isSelfContained)
    {
        run.TouchFor(isSelfContained ? Effect.None : Effect.Reads);
        if (CallbacksOf(core) is not Effect.None and var callbacks)
        {
            run.Mark(callbacks);
        }
    }

    /// <summary>A list of the pending messages shows their order, also between keys.</summary>
    private void NoteListing(Hosted hosted, JoinCore core)
    {
        if (!hosted.Shape.ShowsOrder
            && PendingCounts.Of(core).Pending.Exists(channel => channel.Count > 1 && hosted.Shape.IsSplit(channel.Name)))
        {
            hosted.Shape.ShowsOrder = true;
            shapes.HaveChanged = true;
        }
    }

    private bool Enter(JoinCore core, string what)
    {
        if (run.Yield())
        {
            return true;
        }

        run.Verdict.Escape(run.IsOver
            ? $"{core.Table.ClassName} was used ({what}) after its schedule had ended. "
                + "Make join objects inside the scenario, and leave no work running."
            : $"{core.Table.ClassName} was used ({what}) from outside the scenario's own tasks. "
                + "Use Spawn or Task.Run in place of a thread.");
        return false;
    }

    private Hosted Find(JoinCore core)
    {
        if (!objects.TryGetValue(core.Root, out Hosted? hosted))
        {
            hosted = new Hosted(objects.Count + 1, shapes.Of(core.Root));
            objects[core.Root] = hosted;
        }

        // The core of a derived class may be made later than that of its base.
        if (core != core.Root)
        {
            hosted.HasSeveralCores = true;
            hosted.HasOpenPart |= shapes.Of(core).HasOpenChannels;
        }

        return hosted;
    }

    /// <summary>One join object in this run.</summary>
    private sealed class Hosted(int number, Shape shape)
    {
        public int Number => number;

        public Shape Shape => shape;

        /// <summary>Whether someone waits for it to be idle or closed, which any of its calls and rules may put off.</summary>
        public bool IsAwaited { get; set; }

        public bool HasSeveralCores { get; set; }

        public bool HasOpenPart { get; set; }

        public bool IsInNet => shape.HasOpenChannels || HasOpenPart;

        public bool IsIndivisible => IsAwaited || IsInNet || HasSeveralCores;
    }
}
