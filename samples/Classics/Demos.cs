using System.Collections.Concurrent;
using JoinGen;

namespace Classics;

/// <summary>Puts each classic to work, and says what happened and whether that is right.</summary>
public static class Demos
{
    internal const int Rounds = 2_000;

    public static async Task<(bool IsCorrect, string Summary)> PhilosophersAsync()
    {
        const int Seats = 5;
        var table = new DiningPhilosophers(Seats);
        int[] eating = new int[Seats];
        int meals = 0;
        int clashes = 0;

        await RepeatAsync(Seats, seat => table.DineAsync(seat, async () =>
        {
            Interlocked.Increment(ref eating[seat]);
            await Task.Yield();
            Interlocked.Add(ref clashes, Volatile.Read(ref eating[(seat + 1) % Seats]));
            Interlocked.Increment(ref meals);
            Interlocked.Decrement(ref eating[seat]);
        }));

        return (meals == Seats * Rounds && clashes == 0,
            $"{Seats} philosophers ate {meals:N0} meals, {clashes} of them while a neighbour did");
    }

    public static async Task<(bool IsCorrect, string Summary)> BufferAsync()
    {
        const int Slots = 4;
        var buffer = new BoundedBuffer<int>(Slots);
        int sent = 0;
        int inOrder = 0;

        await Task.WhenAll(
            RepeatAsync(1, async _ => await buffer.PutAsync(sent++)),
            RepeatAsync(1, async _ => inOrder += await buffer.TakeAsync() == inOrder ? 1 : 0));

        return (inOrder == Rounds, $"{sent:N0} items went through {Slots} slots, and {inOrder:N0} came out in order");
    }

    public static async Task<(bool IsCorrect, string Summary)> LockAsync()
    {
        const int Readers = 4;
        const int Writers = 2;
        var gate = new AsyncReaderWriterLock();
        int begun = 0;
        int finished = 0;
        int torn = 0;

        Task writing = RepeatAsync(Writers, async _ =>
        {
            await gate.EnterWriteAsync();
            begun++;
            await Task.Yield();
            finished = begun;
            gate.ExitWrite();
        });
        Task reading = RepeatAsync(Readers, async _ =>
        {
            await gate.EnterReadAsync();
            Interlocked.Add(ref torn, begun == finished ? 0 : 1);
            gate.ExitRead();
        });
        await Task.WhenAll(writing, reading);

        return (finished == Writers * Rounds && torn == 0,
            $"{finished:N0} writes, and {torn} of {Readers * Rounds:N0} reads saw one half done");
    }

    public static async Task<(bool IsCorrect, string Summary)> CellAsync()
    {
        const int Tasks = 4;
        var cell = new Cell<int>(0);

        await RepeatAsync(Tasks, async _ => await cell.UpdateAsync(count => count + 1));

        int total = await cell.GetAsync();
        return (total == Tasks * Rounds, $"{Tasks} tasks each added 1 to a cell {Rounds:N0} times, and it holds {total:N0}");
    }

    public static Task<(bool IsCorrect, string Summary)> MultimethodAsync()
    {
        Body[] targets = [new Asteroid(), new Ship(Shields: 3), new Freighter(Shields: 3), new Freighter(Shields: 0)];

        string[] results = [.. targets.Select(target => Collisions.Collide(new Asteroid(), target))];

        return Task.FromResult((
            results is ["they bounce", "shields drop to 2", "cargo spills", "the ship is lost"],
            $"an asteroid hits four bodies: {string.Join("; ", results)}"));
    }

    public static async Task<(bool IsCorrect, string Summary)> SantaAsync()
    {
        int deliveries = 0;
        int consultations = 0;
        int busy = 0;
        int mistakes = 0;
        var santa = new SantaClaus(
            deliver: team => WorkAsync(team.Distinct().Count() == 9, () => deliveries++),
            consult: elves => WorkAsync(elves.Distinct().Count() == 3, () => consultations++));

        await Task.WhenAll(
            RepeatAsync(9, reindeer => santa.ReindeerBackAsync($"reindeer {reindeer}")),
            RepeatAsync(3, elf => santa.ElfStuckAsync($"elf {elf}")));

        return (
            (deliveries, consultations, mistakes) == (Rounds, Rounds, 0),
            $"{deliveries:N0} deliveries and {consultations:N0} consultations, {mistakes} of them overlapping or short-handed");

        async Task WorkAsync(bool isFullGroup, Action count)
        {
            Interlocked.Add(ref mistakes, Interlocked.Increment(ref busy) == 1 && isFullGroup ? 0 : 1);
            await Task.Yield();
            count();
            Interlocked.Decrement(ref busy);
        }
    }

    public static async Task<(bool IsCorrect, string Summary)> BarrierAsync()
    {
        const int Parties = 4;
        var barrier = new AsyncBarrier(Parties);
        int[] phases = new int[Parties];
        int early = 0;

        await RepeatAsync(Parties, async party =>
        {
            int phase = ++phases[party];
            await barrier.SignalAndWaitAsync();
            Interlocked.Add(ref early, phases.Min() < phase ? 1 : 0);
        });

        return (early == 0, $"{Parties} tasks met {phases.Min():N0} times, and {early} left before all had come");
    }

    public static async Task<(bool IsCorrect, string Summary)> BatcherAsync()
    {
        int[] numbers = [.. Enumerable.Range(0, 250)];
        ConcurrentQueue<int> sizes = new();
        var batcher = new Batcher<int, int>(SquareAsync, new JoinOptions());

        int[] squares = await Task.WhenAll(numbers.Select(number => batcher.CallAsync(number)));

        return (
            squares.SequenceEqual(numbers.Select(number => number * number)) && sizes.Sum() == numbers.Length && sizes.Max() <= 100,
            $"{numbers.Length} calls went out in batches of {string.Join(", ", sizes)}");

        Task<IReadOnlyList<int>> SquareAsync(IReadOnlyList<int> batch)
        {
            sizes.Enqueue(batch.Count);
            return Task.FromResult<IReadOnlyList<int>>([.. batch.Select(number => number * number)]);
        }
    }

    public static async Task<(bool IsCorrect, string Summary)> DebouncerAsync()
    {
        const string Query = "join patterns";
        var searches = new BoundedBuffer<string>(Query.Length);
        var debouncer = new Debouncer<string>(TimeSpan.FromMilliseconds(50), text => searches.PutAsync(text).AsTask(), new JoinOptions());

        for (int typed = 1; typed <= Query.Length; typed++)
        {
            debouncer.Signal(Query[..typed]);
        }

        // On a real clock the typist may stall, so an earlier text can get through too.
        int earlier = 0;
        while (await searches.TakeAsync() != Query)
        {
            earlier++;
        }

        return (Joins.Of(debouncer).Pending() is [], $"{Query.Length} keystrokes made a search for \"{Query}\", and {earlier} before it");
    }

    public static async Task<(bool IsCorrect, string Summary)> TupleSpaceAsync()
    {
        const int Workers = 4;
        var space = new TupleSpace<string, int>();
        space.Tell("price", 3);
        for (int job = 0; job < Workers * Rounds; job++)
        {
            space.Tell("job", 1);
        }

        int total = 0;
        ValueTask drained = space.NaskAsync("job");
        await RepeatAsync(Workers, async _ => Interlocked.Add(ref total, await space.GetAsync("job") * await space.AskAsync("price")));
        await drained;

        return (total == 3 * Workers * Rounds, $"{Workers} workers took {Workers * Rounds:N0} jobs at a price of 3, and billed {total:N0}");
    }

    internal static Task RepeatAsync(
        int tasks,
        Func<int, Task> step) => Task.WhenAll(Enumerable.Range(0, tasks).Select(task => Task.Run(async () =>
    {
        for (int round = 0; round < Rounds; round++)
        {
            await step(task);
        }
    })));
}
