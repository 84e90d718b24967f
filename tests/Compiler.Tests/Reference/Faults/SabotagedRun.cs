using System.Collections.Concurrent;

namespace JoinGen.Compiler.Tests.Reference;

public enum Ending
{
    Close,
    Drain,
    CancelledDrain,
}

/// <summary>Plays a script on a sabotaged object, ends the object somewhere along the way, and checks the books.</summary>
internal sealed class SabotagedRun : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly JoinClass type;
    private readonly Random random;
    private readonly Saboteur saboteur;
    private readonly SabotagedClock clock;
    private readonly SabotagedScheduler scheduler;
    private readonly Ledger ledger = new();
    private readonly ISabotaged subject;
    private readonly CancellationTokenSource impatience = new();
    private readonly Dictionary<int, CancellationTokenSource> tokens = [];
    private readonly List<(string Channel, int Number, Task Call)> calls = [];
    private readonly ConcurrentQueue<RuleFailure> failures = new();
    private Task<IReadOnlyList<PendingMessage>>? ended;

    public SabotagedRun(JoinClass type, Type compiled, int seed, ConcurrentDictionary<Point, int> tally)
    {
        this.type = type;
        random = new Random(seed);
        saboteur = new Saboteur(seed, percent: seed % 2 == 0 ? 2 : 12, tally);
        clock = new SabotagedClock(saboteur);

        // Only OnError can tell which messages a rule had that its scheduler refused, and it cannot tell which of them were borrowed.
        bool listens = random.Next(5) > 0;
        scheduler = new SabotagedScheduler(listens && !Atoms.Any(atom => atom.Kind == AtomKind.Borrow) ? saboteur : null);
        var options = new JoinOptions
        {
            TimeProvider = clock,
            Scheduler = type.Mode == RunMode.Scheduler ? scheduler : null,
            OnError = listens ? OnError : null,
            OnDropped = OnDropped,
        };
        subject = (ISabotaged)Activator.CreateInstance(compiled, saboteur, ledger, () => options)!;
    }

    public int Firings => ledger.Taken.Count;

    public bool HasFaulted => View.Completion.IsFaulted;

    private IEnumerable<Atom> Atoms => type.Rules.SelectMany(rule => rule.Atoms);

    private JoinView View => Joins.Of(subject);

    public void Dispose() => impatience.Dispose();

    /// <summary>Must have a thread of its own.</summary>
    public void Play(Step[] script)
    {
        saboteur.TakeThisThread();
        Attach();
        int resumeAt = random.Next(script.Length * 3 / 2);
        int endAt = random.Next(script.Length * 2);
        foreach ((int i, Step step) in script.Index())
        {
            if (i == resumeAt)
            {
                ledger.Resume();
            }

            if (i == endAt)
            {
                End((Ending)random.Next(3));
            }

            Do(step);
        }

        if (ended is null)
        {
            End((Ending)random.Next(3));
        }

        impatience.Cancel();
        scheduler.Release();
        CheckBooks();
    }

    private static bool IsRefusal(Exception exception) => exception
        is SabotageException or ChannelFullException or UnmatchedCallException or ObjectDisposedException or JoinFaultedException or OperationCanceledException
        or TaskSchedulerException { InnerException: SabotageException }
        || exception.Message.Contains("Joins.Attach", StringComparison.Ordinal);

    private static void Wait(Task task, string what) => Assert.True(Task.WhenAny(task).Wait(Patience), $"{what} never ended.");

    private void OnError(RuleFailure failure)
    {
        failures.Enqueue(failure);
        if (failures.Count % 4 == 0)
        {
            saboteur.Trip(Point.OnError);
        }
    }

    private void OnDropped(PendingMessage message)
    {
        if (!message.IsState)
        {
            ledger.Taken.Enqueue(Entry(message));
        }

        saboteur.Trip(Point.OnError);
    }

    private void Attach()
    {
        while (subject.Parts.Length > 1 && Record.Exception(() => Joins.Attach(subject)) is { } refusal)
        {
            Assert.IsType<SabotageException>(refusal);
        }
    }

    private void End(Ending ending)
    {
        ended = ending == Ending.Close ? View.CloseAsync() : View.DrainAsync(ending == Ending.Drain ? default : impatience.Token);
        if (ending == Ending.Drain)
        {
            ledger.Resume();
        }
    }

    private void Do(Step step)
    {
        switch (step)
        {
            case Step.Call call:
                Call(call);
                break;
            case Step.Cancel cancel:
                tokens[cancel.CallId].Cancel();
                break;
            case Step.Advance advance:
                clock.Advance(advance.Time);
                break;
            default:
                scheduler.RunOne();
                scheduler.RunOne();
                break;
        }
    }

    private void Call(Step.Call call)
    {
        int number = ledger.NextNumber();
        tokens[call.Id] = new CancellationTokenSource();
        SynchronizationContext.SetSynchronizationContext(random.Next(2) == 0 ? new SabotagedContext(saboteur) : null);
        try
        {
            if (subject.Send(call.Channel.Name, call.Arguments, number, tokens[call.Id].Token) is { } task)
            {
                calls.Add((call.Channel.Name, number, task));
            }
        }
        catch (Exception exception) when (IsRefusal(exception))
        {
            // If its message was stored all the same, the books will not balance.
            calls.Add((call.Channel.Name, call.Channel.Replies ? number : -1, Task.FromException(exception)));
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    private void CheckBooks()
    {
        Wait(ended!, "Closing");
        Wait(View.Completion, "Completion");
        Assert.Equal(ended!.IsFaulted, HasFaulted);
        Assert.True(ended.Exception?.InnerException is null or JoinFaultedException, ended.Exception?.ToString());

        // A faulted object does not wait for its rules.
        Assert.True(SpinWait.SpinUntil(() => View.Core.RuleCounts == 0, Patience), "A rule never ended.");
        saboteur.Retire();
        PendingMessage[] leftInChannels = [.. subject.Parts.Skip(1).SelectMany(channel => Joins.Of(channel).CloseAsync().Result)];
        calls.ForEach(call => Wait(call.Call, $"The call {call.Channel} #{call.Number}"));

        // Looking takes every lock.
        IReadOnlyList<PendingMessage> left = HasFaulted ? View.Pending() : ended.Result;
        (string Channel, int Number)[] gone =
        [
            .. ledger.Taken,
            .. failures.Where(failure => failure.Exception is TaskSchedulerException).SelectMany(failure => failure.Messages).Where(message => !message.IsState).Select(Entry),
        ];
        CheckCallers(gone);
        CheckStates(View.Pending());
        (string, int)[] accounted =
        [
            .. gone.Where(entry => !ChannelOf(entry.Channel).Replies),
            .. left.Where(message => !message.IsState).Select(Entry),
            .. leftInChannels.Select(Entry),
        ];
        Assert.Equal(ledger.Accepted.Where(entry => ChannelOf(entry.Channel).Kind != ChannelKind.State).Order(), accounted.Order());
    }

    private void CheckCallers((string Channel, int Number)[] gone)
    {
        foreach ((string channel, int number, Task call) in calls)
        {
            int times = gone.Count(entry => entry == (channel, number));
            if (ChannelOf(channel).FullMode != JoinFullMode.Wait)
            {
                Assert.InRange(times, call.IsCompletedSuccessfully ? 1 : 0, call.IsCanceled ? 0 : 1);
            }

            Assert.True(call.Exception?.InnerException is not { } exception || IsRefusal(exception), call.Exception?.ToString());
        }
    }

    /// <summary>Every rule sends its state again, or fails and has it put back. Only a key, or a state that is claimed, may be left free.</summary>
    private void CheckStates(IReadOnlyList<PendingMessage> pending)
    {
        foreach (Channel state in type.Channels.Where(channel => channel.Kind == ChannelKind.State))
        {
            PendingMessage[] own = [.. pending.Where(message => message.Channel == state.Name)];
            if (state.IsKeyed || Atoms.Any(atom => atom.Channel == state && atom.IsClaim))
            {
                Assert.Distinct(own.Select(message => state.IsKeyed ? message.Arguments[0] : null));
            }
            else
            {
                Assert.Equal(ledger.Accepted.Any(entry => entry.Channel == state.Name) ? 1 : 0, own.Length);
            }
        }

        Assert.DoesNotContain(Inspection.Snapshot.Take(View.Core, CompilerServices.Gather.Everything), message => message.Source is CompilerServices.HeldMessage);
    }

    private Channel ChannelOf(string name) => type.Channels.Single(channel => channel.Name == name);

    private (string, int) Entry(PendingMessage message) =>
        (message.Channel, SabotagedText.IsNumbered(type, ChannelOf(message.Channel)) ? (int)message.Arguments[^1]! : 0);
}
