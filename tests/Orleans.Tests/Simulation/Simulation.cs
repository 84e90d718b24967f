using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

/// <summary>Two silos that both think that they have every grain, on one faulty store, with no real time. One crashes at a given write.</summary>
internal sealed class Simulation
{
    private const int FaultPercent = 12;

    private readonly Random random;
    private readonly SimulatedThread thread;
    private readonly FakeStorage storage = new();
    private readonly FakeReminders reminders = new();
    private readonly FakeCluster[] silos;
    private readonly int crashAt;
    private bool isCalm;
    private int names;

    public Simulation(int seed, int crashAt, bool hidesWriters = false)
    {
        this.crashAt = crashAt;
        random = new Random(seed);
        thread = new SimulatedThread(random);
        reminders.BeforeChange = MaybeFailAsync;
        silos = [NewSilo(hidesWriters), NewSilo(hidesWriters)];
    }

    public int Writes { get; private set; }

    public FakeStorage Storage => storage;

    public void Deploy<T>()
        where T : class, IDurable => Array.ForEach(silos, silo => silo.Client<T>());

    public void Run(Func<Task> scenario) => thread.Run(scenario);

    public int Next(int below) => random.Next(below);

    public Task PauseAsync(TimeSpan time) => Task.Delay(time, thread.Clock);

    public async Task DelayAsync(int mostMilliseconds = 100)
    {
        await Task.Yield();
        await Task.Delay(TimeSpan.FromMilliseconds(random.Next(3) == 0 ? random.Next(mostMilliseconds) : 0), thread.Clock);
    }

    public async Task MaybeFailAsync()
    {
        await DelayAsync();
        if (!isCalm && random.Next(100) < FaultPercent / 4)
        {
            throw new IOException("The store is down.");
        }
    }

    /// <summary>A write during which its silo crashes may have any fate.</summary>
    public Fault NextFault(FakeCluster silo)
    {
        bool crashes = ++Writes == crashAt;
        if (crashes)
        {
            Crash(silo);
        }

        return !isCalm && (crashes || random.Next(100) < FaultPercent) ? (Fault)random.Next(1, 5) : Fault.None;
    }

    /// <summary>Repeats a request, as a client does, at either silo, until one has had the last word on it.</summary>
    public async Task<Outcome> AskAsync(PartitionAddress address, Attempt request)
    {
        while (true)
        {
            Outcome outcome = await address.In(silos[random.Next(silos.Length)].Grains).TryAskAsync(request);
            if (outcome.Kind is not (OutcomeKind.Unavailable or OutcomeKind.Waiting))
            {
                return outcome;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(random.Next(300)), thread.Clock);
        }
    }

    /// <summary>Ends the faults, kills both silos, and lets only the reminders wake what has work left.</summary>
    public async Task RecoverAsync()
    {
        isCalm = true;
        Array.ForEach(silos, Crash);
        for (int round = 0; round < 6; round++)
        {
            await Task.Delay(TimeSpan.FromSeconds(5), thread.Clock);
            await silos[0].TickRemindersAsync();
        }
    }

    /// <summary>Reads a partition's messages from the store itself, which wakes nothing.</summary>
    public async Task<MessageRecord[]> StoredAsync(PartitionAddress address)
    {
        Journal journal = await new JournalStore(new GrainStates(storage, address.GrainKey), () => "reader").ReadAsync();
        return [.. journal.AllOf(MessageRecord.Prefix).OrderBy(record => long.Parse(record.Name, null)).Select(record => MessageRecord.Parse(record.Value))];
    }

    private static void Crash(FakeCluster silo)
    {
        ((FaultyLink)silo.Link).Life++;
        silo.Crash();
    }

    private FakeCluster NewSilo(bool hidesWriters)
    {
        var silo = new FakeCluster(storage, reminders) { Clock = thread.Clock, Time = thread.Clock, Pool = thread.Post, NewName = () => $"w{++names}" };
        silo.Link = new FaultyLink(this, silo) { HidesWriters = hidesWriters };
        silo.Network = async (attempt, deliver) =>
        {
            await DelayAsync();
            Outcome outcome = await deliver(attempt).WaitAsync(TimeSpan.FromSeconds(10), thread.Clock);
            return !isCalm && random.Next(100) < FaultPercent ? throw new TimeoutException("The answer is lost.") : outcome;
        };
        return silo;
    }
}
