using System.Diagnostics;
using JoinGen.CompilerServices;
using JoinGen.Hosting;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Hosting;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Orleans.Running;

internal enum Stage
{
    Constructing,
    Loading,
    Open,

    /// <summary>Rules that have started may still commit. Nothing else moves.</summary>
    Closing,
    Gone,
}

/// <summary>
/// One open partition of a durable object. The object matches as it always does. The partition stands between it and the world:
/// its parts store what goes in, run the rules that come out, and let nobody hear of a change before it is stored.
/// This type owns the lock and the stage. Everything but the bodies of rules happens in a
/// <see cref="Turn"/>, and a write never falls inside one.
/// </summary>
internal sealed class DurablePartition : JoinHost, IDisposable
{
    private readonly Lock gate = new();
    private JoinCore? core;

    /// <summary>How deeply turns nest on the thread that has the lock.</summary>
    private int turns;

    public DurablePartition(HostedClass hosted, PartitionAddress address, IGrainServices grain, JournalStore store, Journal journal)
    {
        Hosted = hosted;
        Address = address;
        Grain = grain;
        Journal = journal;
        Payloads = Payloads.For(grain.Grains);
        Reader = new MessageReader(this, hosted.Shapes);
        Messages = new MessageTable(this);
        Calls = new CallTable(this);
        Rules = new RuleRunner(this);
        Writer = new BatchWriter(this, store);
        Outbox = new Outbox(this);
    }

    public HostedClass Hosted { get; }

    public DurableClass Class => Hosted.Class;

    public PartitionAddress Address { get; }

    public IGrainServices Grain { get; }

    public Journal Journal { get; }

    public Payloads Payloads { get; }

    public MessageReader Reader { get; }

    public MessageTable Messages { get; }

    public CallTable Calls { get; }

    public RuleRunner Rules { get; }

    public BatchWriter Writer { get; }

    public Outbox Outbox { get; }

    public Repairs Repairs => field ??= new Repairs(this);

    public Stage Stage { get; private set; }

    // These three are there once the object has been made.
    public object Instance { get; private set; } = null!;

    public JoinCore Core => core!;

    public PartitionClock Clock { get; private set; } = null!;

    public bool IsLoading => Stage == Stage.Loading;

    public override bool RunsEveryRule => true;

    public override bool DefersMatching => Messages.IsInStep;

    /// <summary>When the stored partition needs its grain to be awake, if ever.</summary>
    public DateTimeOffset? WakeAt
    {
        get
        {
            bool isBusy = Rules.HasUncommitted || Messages.HasUndelivered || !Outbox.IsEmpty;
            DateTimeOffset? soon = isBusy ? Clock.Now + Grain.Reminders.Period : null;
            return Earlier(Earlier(soon, Clock.Due), Earlier(Calls.ReceiptsExpireAt, Calls.IdsExpireAt));
        }
    }

    /// <summary>Makes the object, and puts it back as the store left it.</summary>
    public void Open(Recovery recovery)
    {
        Transaction construction = Construct();
        using (Enter())
        {
            // A fake clock may ring inside whatever moves it, so the turn is taken on the pool.
            TimeProvider time = Core.LoadOptions()?.TimeProvider ?? Grain.Time;
            Clock = new PartitionClock(time, wake: () => Grain.RunOnPool(static self => self.OnTimer(), this));
            Stage = Stage.Loading;
            recovery.Restore();
            Stage = Stage.Open;
            recovery.Resume(construction);
        }
    }

    public void OnReminder()
    {
        using (Enter())
        {
            Calls.DropExpired();
            Writer.NoteTick();
        }
    }

    /// <summary>Lets the running rules end, stores what they did, and stops.</summary>
    public async Task CloseAsync(CancellationToken cancellationToken)
    {
        try
        {
            Stop(Stage.Closing);
            await Rules.Ended.WaitAsync(cancellationToken);
            Task stored;
            using (Enter())
            {
                stored = Writer.WhenStored();
            }

            await stored.WaitAsync(cancellationToken);
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Stops at once, as if the process had died: what is not stored has not happened.</summary>
    public void Dispose() => Stop(Stage.Gone);

    /// <summary>Stops, and has the grain deactivated, so that the next request reads the store again.</summary>
    public void Leave()
    {
        Dispose();
        Grain.Leave();
    }

    /// <summary>Begins a turn. Turns nest, since a rule that runs inside one may send.</summary>
    public Turn Enter()
    {
        gate.Enter();
        if (++turns == 1 && Stage == Stage.Open)
        {
            // A deadline that has passed comes before whatever has happened since, however late its timer is.
            Clock.CatchUp();
            Rules.BeginMatches();
        }

        return new Turn(this);
    }

    [Conditional("DEBUG")]
    public void AssertInTurn() => Debug.Assert(gate.IsHeldByCurrentThread, "A partition changes only inside a turn.");

    /// <summary>Other join objects that the constructor makes are ordinary ones.</summary>
    public override bool Adopt(JoinCore core) =>
        core.Table == Class.Table && Interlocked.CompareExchange(ref this.core, core, null) is null;

    public override IServiceProvider CreateScope() => new ScopedServices(Grain.Services.CreateAsyncScope());

    public override TimeProvider ClockFor(JoinCore core) => Clock;

    public override Action<object?> WrapContinuation(Action<object?> continuation, bool usesContext, bool flowsExecutionContext) =>
        continuation;

    public override void Before(JoinCore core, HostedOperation operation)
    {
        if (operation is HostedOperation.Close or HostedOperation.Drain && Stage < Stage.Closing)
        {
            throw new InvalidOperationException($"{Class.Table.ClassName} is durable, and is closed only by its silo.");
        }
    }

    /// <summary>A call that the object makes on itself.</summary>
    public override void BeforeCall(JoinCore core, IMessage message, bool isPutBack, CancellationToken cancellationToken)
    {
        DurableChannel channel = Class[message.Channel];
        if (isPutBack || channel.Reply is not null)
        {
            return;
        }

        object?[] arguments = message.GetArguments();
        if (PartitionAddress.PartitionOf(Class, channel, arguments) != Address.Partition)
        {
            throw new InvalidOperationException(
                $"{new PendingMessage(Class.Table, message)} belongs to another partition of {Class.Name}. Send it through a JoinClient.");
        }

        // Rules see the same values whether or not they have been through the store.
        string json = Payloads.Write(channel, arguments);
        object?[] values = channel.HasOnlyNumbers ? arguments : Payloads.Read(channel.Parameters, json);
        Send send = MessageTable.Prepare(channel, json, values, isAccepted: true);
        send.Entry.Trace = Traces.ToStore(Traces.Current);
        using (Enter())
        {
            if (Reader.Converted is { } converted)
            {
                converted.Add(send);
            }
            else
            {
                Messages.SendOwn(send, Rules.CurrentTransaction);
            }
        }
    }

    public override void Dropped(IMessage message) => Messages.Drop((Entry)((IDurableMessage)message).Tag!);

    public override void Queue(Firing firing) => Rules.Queue(firing);

    /// <summary>A failure of a pattern, or of a rule with a caller. A durable object never faults.</summary>
    public override bool Reports(RuleFailure failure)
    {
        if (!Rules.Failures.TellOnError(failure))
        {
            Grain.Logger.RuleFailed(failure.Rule.Name, Address, failure.Exception);
        }

        return true;
    }

    private static DateTimeOffset? Earlier(DateTimeOffset? left, DateTimeOffset? right) => left is null || right < left ? right : left;

    private Transaction Construct()
    {
        Current = this;
        try
        {
            Transaction construction = Rules.BeginConstruction();
            Instance = Hosted.Make(Grain.Services, Address.Key);
            if (((IJoinObject)Instance).Core != core)
            {
                throw new InvalidOperationException(
                    $"The constructor of {Class.Table.ClassName} called another object of its class, which a durable one may not.");
            }

            return construction;
        }
        finally
        {
            Current = null;
        }
    }

    private void OnTimer()
    {
        using (Enter())
        {
            Clock.NoteRing();
        }
    }

    private void Stop(Stage next)
    {
        Stage before;
        using (Enter())
        {
            before = Stage;

            // Closing and disposing may race, and the stage never goes back.
            Stage = next > before ? next : before;
            Clock?.Dispose();
            Calls.EndAll();
            Rules.NoteStop();
            if (Stage == Stage.Gone)
            {
                Writer.FailWaiters(UnavailableException.Moving);
            }
        }

        // Only the first to stop it disposes the object, and not inside a turn, since that runs the user's code.
        if (before < Stage.Closing)
        {
            Grain.RunOnPool(static self => _ = self.DisposeObjectAsync(), this);
        }
    }

    private async Task DisposeObjectAsync()
    {
        // For the closing token. It would never complete if a match is left that will not start.
        _ = LogFailureAsync(() => core?.Lifetime.CloseAsync() ?? Task.CompletedTask);
        await Rules.Ended;
        await LogFailureAsync(async () =>
        {
            if (Instance is IAsyncDisposable disposable)
            {
                await disposable.DisposeAsync();
            }
            else
            {
                (Instance as IDisposable)?.Dispose();
            }
        });
    }

    private async Task LogFailureAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception exception)
        {
            Grain.Logger.CallbackThrew(Address, exception);
        }
    }

    private void Exit()
    {
        try
        {
            if (turns == 1 && Stage == Stage.Open)
            {
                Rules.BeginMatches();
                Clock.Arm();
            }

            if (turns == 1 && Stage is Stage.Open or Stage.Closing)
            {
                Writer.Schedule();
            }
        }
        finally
        {
            turns--;
            gate.Exit();
        }
    }

    /// <summary>
    /// Holds the partition's lock. When the outermost turn ends, the rules that it has fired begin, and a write is scheduled.
    /// </summary>
    public readonly ref struct Turn(DurablePartition partition)
    {
        public void Dispose() => partition.Exit();
    }
}
