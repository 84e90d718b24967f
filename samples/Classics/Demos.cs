namespace Classics;

/// <summary>Puts each classic to work, and says what happened and whether that is right.</summary>
public static class Demos
{
    private const int Rounds = 2_000;

    public static async Task<(bool IsCorrect, string Summary)> PhilosophersAsync()
    {
        const int Seats = 5;
        var table = new DiningPhilosophers(Seats);
        int[] eating = new int[Seats];
        int meals = 0, clashes = 0;

        await RepeatAsync(Seats, seat => table.DineAsync(seat, async () =>
        {
            Interlocked.Increment(ref eating[seat]);
            await Task.Yield();
            Interlocked.Add(ref clashes, Volatile.Read(ref eating[(seat + 1) % Seats]));
            Interlocked.Increment(ref meals);
            Interlocked.Decrement(ref eating[seat]);
        }));

        return (meals == Seats * Rounds && clashes == 0, $"{Seats} philosophers ate {meals:N0} meals, {clashes} of them while a neighbour did");
    }

    public static async Task<(bool IsCorrect, string Summary)> BufferAsync()
    {
        const int Slots = 4;
        var buffer = new BoundedBuffer<int>(Slots);
        int sent = 0, inOrder = 0;

        await Task.WhenAll(
            RepeatAsync(1, async _ => await buffer.PutAsync(sent++)),
            RepeatAsync(1, async _ => inOrder += await buffer.TakeAsync() == inOrder ? 1 : 0));

        return (inOrder == Rounds, $"{sent:N0} items went through {Slots} slots, and {inOrder:N0} came out in order");
    }

    public static async Task<(bool IsCorrect, string Summary)> LockAsync()
    {
        const int Readers = 4, Writers = 2;
        var gate = new AsyncReaderWriterLock();
        int begun = 0, finished = 0, torn = 0;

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

        return (finished == Writers * Rounds && torn == 0, $"{finished:N0} writes, and {torn} of {Readers * Rounds:N0} reads saw one half done");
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

    private static Task RepeatAsync(int tasks, Func<int, Task> step) => Task.WhenAll(Enumerable.Range(0, tasks).Select(task => Task.Run(async () =>
    {
        for (int round = 0; round < Rounds; round++)
        {
            await step(task);
        }
    })));
}
