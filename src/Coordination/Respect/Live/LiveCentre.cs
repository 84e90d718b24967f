using System.Collections.Concurrent;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Live;

/// <summary>A task's operation, from its call until it is served or withdrawn.</summary>
internal sealed class LiveRequest(Term operation, CancellationToken token)
{
    public Term Operation => operation;

    public CancellationToken Token => token;

    /// <summary>Who the reactions see as its source.</summary>
    public Term Source { get; init; } = "agent";

    public Reply<Term?> Reply { get; set; }

    public Waiter? Waiter { get; set; }

    public CancellationTokenRegistration Registration { get; set; }
}

/// <summary>A centre among real tasks. The machine is the state message, so whichever rule holds it has it to itself.</summary>
internal sealed partial class LiveCentre : IWorld
{
    /// <summary>
    /// How many reactions one operation may set off. The rest of an endless chain is dropped, so that the centre goes on.
    /// </summary>
    public const int MostReactions = 1_000_000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);

    private readonly ConcurrentDictionary<Term, LiveCentre> neighbours = [];
    private readonly ConcurrentDictionary<Term, LiveResource> resources = [];
    private readonly TupleCentreOptions settings;
    private readonly long started;
    private ITimer? timer;
    private long? armedFor;

    public LiveCentre(TupleCentreOptions settings)
    {
        this.settings = settings;
        started = settings.TimeProvider.GetTimestamp();
        Centre centre = Centre.Start(
            SceneReader.ReadSpecification(new Script("specification", settings.Specification), settings.Name, ScriptFiles.TryLoad),
            this);
        centre.Waiting.TracksChanges = true;
        Settle(centre);
        Machine(centre);
    }

    private long Now => (long)settings.TimeProvider.GetElapsedTime(started).TotalMilliseconds;

    [Join] public partial ValueTask<Term?> Ask(LiveRequest request, CancellationToken cancellationToken);
    [Join] private partial void Arrive(Event link);
    [Join] private partial void Withdraw(LiveRequest request);
    [Join] private partial void Ring();
    [Join(State = true)] private partial void Machine(Centre centre);

    public void Meet(LiveCentre other)
    {
        if (other.settings.Name.Equals(settings.Name) || neighbours.GetOrAdd(other.settings.Name, other) != other)
        {
            throw new ArgumentException(
                $"The centre {settings.Name} knows one named {other.settings.Name} already. Give each centre a name of its own.",
                nameof(other));
        }
    }

    public void Add(Term name, LiveResource resource)
    {
        if (name.Equals(settings.Name) || !resources.TryAdd(name, resource))
        {
            throw new ArgumentException(
                $"The centre {settings.Name} knows the name {name} already. Give each resource a name of its own.",
                nameof(name));
        }
    }

    /// <summary>Takes a resource's response. A centre that has closed meanwhile has no use for it.</summary>
    public void Hear(Event response) => Try(() => Arrive(response with { Cause = response.Cause with { Time = Now } }));

    public async Task CloseAsync()
    {
        await Joins.Of(this).CloseAsync().ConfigureAwait(false);
        timer?.Dispose();
    }

    bool IWorld.Knows(Term centre) => neighbours.ContainsKey(centre) || resources.ContainsKey(centre);

    void IWorld.Send(Term centre, Event link)
    {
        bool isForResource = Vocabulary.IsEnvironmental(link.Operation) || !neighbours.ContainsKey(centre);
        if (isForResource && resources.TryGetValue(centre, out LiveResource? resource))
        {
            resource.Ask(link);
        }
        else if (!Try(() => neighbours[centre].Arrive(link)))
        {
            Warn($"{link.Operation} did not reach {centre}, which is closed.");
        }
    }

    void IWorld.Answer(Event response)
    {
        var request = (LiveRequest)response.Caller!;
        request.Registration.Unregister();
        request.Waiter = null;
        request.Reply.Return(response.Phase == Phase.Success ? response.Operation : null);
    }

    public void Warn(string warning)
    {
        try
        {
            settings.OnWarning?.Invoke(warning);
        }
        catch (Exception)
        {
            // The rule that warns holds the machine, and every tuple would be lost with it.
        }
    }

    /// <summary>Returns false if the centre that was called is closed.</summary>
    private static bool Try(Action send)
    {
        try
        {
            send();
            return true;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    [When("Machine(centre) & Ask(request) -> reply")]
    private void OnAsk(Centre centre, LiveRequest request, Reply<Term?> reply)
    {
        var cause = new Cause(request.Operation.Canonical(), request.Source, IsFromAgent: true, centre.Name, Now);
        request.Reply = reply;
        request.Waiter = centre.Log(new Event(cause, cause, Phase.Request) { Caller = request });
        Settle(centre);
        if (request.Waiter is not null)
        {
            request.Registration = request.Token.UnsafeRegister(_ => Try(() => Withdraw(request)), null);
        }

        Machine(centre);
    }

    [When("Machine(centre) & Withdraw(request)")]
    private void OnWithdraw(Centre centre, LiveRequest request)
    {
        if (request.Waiter is { } waiter && centre.Waiting.Remove(waiter))
        {
            request.Reply.Throw(new OperationCanceledException(request.Token));
        }

        Machine(centre);
    }

    [When("Machine(centre) & Arrive(link)")]
    private void OnArrive(Centre centre, Event link)
    {
        centre.Log(link);
        Settle(centre);
        Machine(centre);
    }

    [When("Machine(centre) & Ring()")]
    private void OnRing(Centre centre)
    {
        armedFor = null;
        Settle(centre);
        Machine(centre);
    }

    /// <summary>Runs reactions, serves operations and rings the alarms that are due, until nothing is left to do.</summary>
    private void Settle(Centre centre)
    {
        long now = Now;
        for (int reactions = 0; ;)
        {
            if (centre.Triggered.First is { Value: var reaction })
            {
                centre.Triggered.RemoveFirst();
                centre.React(reaction, FirstChooser.Instance, now);
                if (++reactions == MostReactions)
                {
                    centre.Triggered.Clear();
                    Warn($"The reactions of {centre.Name} were stopped after {MostReactions} in a row.");
                }
            }
            else if (centre.Waiting.NextToServe(centre) is { } waiter)
            {
                centre.Serve(waiter, FirstChooser.Instance, now);
                reactions = 0;
            }
            else if (centre.NextAlarm is var alarm && alarm <= now)
            {
                centre.RingAlarm();
            }
            else
            {
                Arm(alarm, now);
                return;
            }
        }
    }

    private void Arm(long? alarm, long now)
    {
        if (alarm is long due && alarm != armedFor)
        {
            armedFor = alarm;
            timer ??= settings.TimeProvider.CreateTimer(_ => Try(Ring), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            timer.Change(TimeSpan.FromMilliseconds(Math.Min(due - now, LongestWait.TotalMilliseconds)), Timeout.InfiniteTimeSpan);
        }
    }
}
