using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// The home of one partition of a durable object. The object matches as it always does. The site stands between it and
/// the world: it stores what goes in, runs the rules that come out, and lets nobody hear of a change before it is stored.
/// Everything but the bodies of rules happens in a <see cref="Turn"/>, and a write never falls inside one.
/// </summary>
internal sealed partial class Site(DurableClass type, SiteAddress address, IHome home, Payloads payloads, Shelf shelf) : JoinHost, IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<long, Entry> entries = [];

    /// <summary>For each state, its one message: pending, taken by a running rule, or sent by one.</summary>
    private readonly Dictionary<StateKey, Entry> states = [];

    private Journal journal = new();
    private JoinCore? core;
    private object? instance;
    private SiteClock clock = null!;
    private Stage stage;
    private int turns;
    private long lastNumber;

    /// <summary>Whether a message was stored too late to be matched here, so that the next activation must be woken for it.</summary>
    private bool hasUndelivered;

    private enum Stage
    {
        Constructing,
        Loading,
        Open,

        /// <summary>Rules that have started may still commit. Nothing else moves.</summary>
        Closing,
        Gone,
    }

    public bool IsLoading => stage == Stage.Loading;

    public override bool RunsEveryRule => true;

    /// <summary>Other join objects that the constructor makes are ordinary ones.</summary>
    public override bool Adopt(JoinCore core) => core.Table == type.Table && Interlocked.CompareExchange(ref this.core, core, null) is null;

    public override TimeProvider ClockFor(JoinCore core) => clock;

    public override Action<object?> WrapContinuation(Action<object?> continuation, bool usesContext, bool flowsExecutionContext) => continuation;

    public override void Before(JoinCore core, HostedOperation operation)
    {
        if (operation is HostedOperation.Close or HostedOperation.Drain && stage < Stage.Closing)
        {
            throw new InvalidOperationException($"{type.Table.ClassName} is durable, and is closed only by its silo.");
        }
    }

    /// <summary>Comes inside the turn that has delivered the message, or the one that it has made room for.</summary>
    public override void Dropped(IMessage message)
    {
        var entry = (Entry)((IDurableMessage)message).Tag!;
        entry.IsDropped = true;
        if (entry.Number != 0)
        {
            Forget(entry);
        }
    }

    /// <summary>Lets the running rules end, stores what they did, and stops.</summary>
    public async Task CloseAsync(CancellationToken cancellationToken)
    {
        try
        {
            await Stop(Stage.Closing).WaitAsync(cancellationToken);
            Task stored;
            using (Enter())
            {
                stored = WhenStored();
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

    /// <summary>Returns a task that completes when no rule is running.</summary>
    private Task Stop(Stage next)
    {
        Stage before;
        using (Enter())
        {
            (before, stage) = (stage, next > stage ? next : stage);
            clock?.Dispose();
            EndCalls();
            if (stage == Stage.Gone)
            {
                FailWaitersForStore(UnavailableException.Moving);
            }

            if (started == 0)
            {
                rulesEnded.TrySetResult();
            }
        }

        if (before < Stage.Closing)
        {
            _ = Task.Run(DisposeObjectAsync);
        }

        return rulesEnded.Task;
    }

    private async Task DisposeObjectAsync()
    {
        try
        {
            // For the closing token. It would never complete if a match is left that will not start.
            _ = core?.Lifetime.CloseAsync().ContinueWith(
                closed => home.Logger.CallbackThrew(address, closed.Exception!), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
            await rulesEnded.Task;
            await ((instance as IAsyncDisposable)?.DisposeAsync() ?? default);
            (instance is IAsyncDisposable ? null : instance as IDisposable)?.Dispose();
        }
        catch (Exception exception)
        {
            home.Logger.CallbackThrew(address, exception);
        }
    }

    /// <summary>Makes a message from its JSON. So rules see the same values whether or not it has been through the store.</summary>
    private Send Prepare(DurableChannel channel, string arguments, bool isAccepted, object?[]? values = null)
    {
        values = values is not null && channel.HasOnlyNumbers ? values : payloads.Read(channel, arguments);
        var entry = new Entry(channel, channel.StoredName, arguments)
        {
            IsAccepted = isAccepted,
            State = channel.IsState ? new StateKey(channel.Index, channel.StateKey < 0 ? null : values[channel.StateKey]) : null,
        };
        return new Send(entry, channel.Make(values, entry));
    }

    /// <summary>Delivers and stores a new message. Only one that is not accepted yet can be refused, and then nothing has changed.</summary>
    private void Post(Send send)
    {
        Entry entry = send.Entry;
        (entry.Number, entry.Arrival) = (++lastNumber, clock.Now);
        hasUndelivered |= stage != Stage.Open;
        if (stage == Stage.Open)
        {
            Deliver(entry, send.Message);
        }

        if (!entry.IsDropped)
        {
            entries[entry.Number] = entry;
        }

        journal.IsDirty = true;
        if (entry.Problem is { } problem)
        {
            home.Logger.Kept(address, 1, entry.Record.Channel, problem);
        }
    }

    private void Deliver(Entry entry, IDurableMessage message)
    {
        DurableChannel channel = entry.Channel!;
        try
        {
            ThrowIfStateIsHeld(entry, except: entry);
            channel.Deliver(instance!, message, null);
            NoteState(entry);
        }
        catch (Exception exception) when (entry.IsAccepted)
        {
            entry.Problem = exception.Message;
        }
    }

    private Entry? HolderOf(Entry entry) => entry.State is { } state ? states.GetValueOrDefault(state) : null;

    private void NoteState(Entry entry)
    {
        if (entry.State is { } state)
        {
            states[state] = entry;
        }
    }

    private void ThrowIfStateIsHeld(Entry entry, Entry? except)
    {
        if (HolderOf(entry) is { } held && held != except)
        {
            throw ChannelFullException.Of(type.Table, entry.Channel!.Index, 1);
        }
    }

    /// <summary>Removes a message from the store, with the next write.</summary>
    private void Forget(Entry entry)
    {
        entries.Remove(entry.Number);
        if (entry.Number <= lastRecorded)
        {
            journal.Set(entry.Key, null);
        }

        if (HolderOf(entry) == entry)
        {
            states.Remove(entry.State!);
        }
    }

    private Turn Enter(bool hasTimerRung = false)
    {
        gate.Enter();
        if (++turns == 1 && stage == Stage.Open)
        {
            // A deadline that has passed comes before whatever has happened since, however late its timer is.
            clock.CatchUp();
            BeginMatches();
        }

        return new Turn(this, hasTimerRung);
    }

    private void Exit(bool hasTimerRung)
    {
        try
        {
            if (turns == 1 && stage == Stage.Open)
            {
                BeginMatches();
                clock.Arm(hasTimerRung);
            }

            if (turns == 1 && stage is Stage.Open or Stage.Closing)
            {
                ScheduleWrite();
            }
        }
        finally
        {
            turns--;
            gate.Exit();
        }
    }

    private readonly ref struct Turn(Site site, bool hasTimerRung)
    {
        public void Dispose() => site.Exit(hasTimerRung);
    }
}
