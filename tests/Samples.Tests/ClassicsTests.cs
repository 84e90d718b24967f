using Classics;

namespace JoinGen.Samples.Tests;

public sealed class ClassicsTests
{
    public static TheoryData<Body, Body, string> Encounters => new()
    {
        { new Ship(1), new Asteroid(), "they bounce" },
        { new Freighter(0), new Ship(1), "they dock" },
        { new Asteroid(), new Ship(5), "shields drop to 4" },
        { new Asteroid(), new Freighter(5), "cargo spills" },
        { new Asteroid(), new Ship(0), "the ship is lost" },
        { new Asteroid(), new Freighter(0), "the ship is lost" },
    };

    [Fact]
    public async Task A_philosopher_waits_for_a_neighbour_and_holds_no_fork_meanwhile()
    {
        var table = new DiningPhilosophers(5);
        var meal = new TaskCompletionSource();
        Task first = table.DineAsync(0, () => meal.Task);

        Task neighbour = table.DineAsync(1, () => Task.CompletedTask);
        await table.DineAsync(2, () => Task.CompletedTask).Soon();
        Assert.False(neighbour.IsCompleted);

        meal.SetResult();
        await Task.WhenAll(first, neighbour).Soon();
        Assert.Equal(["Fork(0)", "Fork(1)", "Fork(2)", "Fork(3)", "Fork(4)"], await Patience.SettledAsync(table));
    }

    [Fact]
    public async Task A_failed_meal_returns_its_forks()
    {
        var table = new DiningPhilosophers(2);

        await Assert.ThrowsAsync<IOException>(() => table.DineAsync(1, () => throw new IOException()).Soon());

        Assert.Equal(["Fork(0)", "Fork(1)"], await Patience.SettledAsync(table));
    }

    [Fact]
    public async Task Sizes_and_seats_that_could_never_be_served_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("capacity", () => new BoundedBuffer<int>(0));
        Assert.Throws<ArgumentOutOfRangeException>("seats", () => new DiningPhilosophers(1));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>("seat", () => new DiningPhilosophers(3).DineAsync(3, () => Task.CompletedTask));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>("seat", () => new DiningPhilosophers(3).DineAsync(-1, () => Task.CompletedTask));
    }

    [Fact]
    public async Task A_full_buffer_holds_its_producer_back_and_keeps_the_order()
    {
        var buffer = new BoundedBuffer<int>(2);
        await buffer.PutAsync(1).Soon();
        await buffer.PutAsync(2).Soon();

        Task third = buffer.PutAsync(3).Soon();
        Assert.Equal(["PutAsync(1)", "PutAsync(2)"], await Patience.SettledAsync(buffer));
        Assert.Equal("PutAsync(3) is waiting for room.", Joins.Of(buffer).Explain());

        Assert.Equal(1, await buffer.TakeAsync().Soon());
        await third;
        Assert.Equal(2, await buffer.TakeAsync().Soon());
        Assert.Equal(3, await buffer.TakeAsync().Soon());
    }

    [Fact]
    public async Task A_cancelled_consumer_takes_no_item()
    {
        var buffer = new BoundedBuffer<int>(1);
        using var cancellation = new CancellationTokenSource();
        Task<int> taking = buffer.TakeAsync(cancellation.Token).Soon();

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => taking);
        await buffer.PutAsync(1).Soon();

        Assert.Equal(["PutAsync(1)"], await Patience.SettledAsync(buffer));
    }

    [Fact]
    public async Task A_writer_waits_for_the_readers_inside_and_goes_before_later_ones()
    {
        var gate = new AsyncReaderWriterLock();
        await gate.EnterReadAsync().Soon();
        await gate.EnterReadAsync().Soon();
        Task writer = gate.EnterWriteAsync().Soon();
        Task lateReader = gate.EnterReadAsync().Soon();

        gate.ExitRead();
        Assert.Collection(
            await Patience.SettledAsync(gate),
            message => Assert.StartsWith("Draining(1, ", message, StringComparison.Ordinal),
            message => Assert.Equal("EnterReadAsync()", message));
        Assert.False(writer.IsCompleted);

        gate.ExitRead();
        await writer;
        Assert.Equal(["EnterReadAsync()", "Writing()"], await Patience.SettledAsync(gate));

        gate.ExitWrite();
        await lateReader;
        Assert.Equal(["Open(1)"], await Patience.SettledAsync(gate));
    }

    [Fact]
    public async Task A_cell_keeps_its_value_when_an_update_throws()
    {
        var cell = new Cell<string>("a");
        await cell.SetAsync("b").Soon();
        await cell.UpdateAsync(text => text + "c").Soon();

        await Assert.ThrowsAsync<FormatException>(() => cell.UpdateAsync(_ => throw new FormatException()).Soon());

        Assert.Equal("bc", await cell.GetAsync().Soon());
    }

    [Theory]
    [MemberData(nameof(Encounters))]
    public void The_best_match_decides_a_collision(Body a, Body b, string result) => Assert.Equal(result, Collisions.Collide(a, b));

    [Fact]
    public async Task The_classics_hold_under_contention() => Assert.All(
        await Task.WhenAll(
            Demos.PhilosophersAsync(), Demos.BufferAsync(), Demos.LockAsync(), Demos.CellAsync(), Demos.SantaAsync(), Demos.BarrierAsync(), Demos.TupleSpaceAsync()).Soon(),
        demo => Assert.True(demo.IsCorrect, demo.Summary));
}
