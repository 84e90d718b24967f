using Classics;
using JoinGen.Testing;
using Shop;

namespace JoinGen.Samples.Tests;

// Observe is a step, so other tasks get their turns wherever a test calls it.
public sealed class EveryScheduleTests
{
    [Fact]
    public void A_payment_racing_with_expiry_ships_the_order_or_is_refunded() => Assert.Equal(
        ["Expired Restocked Refunded", "Shipped"],
        Exhaustively.Outcomes(async scenario =>
        {
            var ledger = new Ledger();
            var checkout = new Checkout(ledger, new JoinOptions());
            checkout.Placed(1, new(1, "lamp"));
            checkout.Reserved(1, new(7));
            checkout.Paid(1, new(10, Declined: false));

            // A run ends with its tasks, so outlast the checkout's deadlines.
            await new Alarm().RingAsync();
            Assert.Empty(await Joins.Of(checkout).CloseAsync());
            scenario.Observe(string.Join(' ', ledger.Outcomes.Select(outcome => outcome.Fate)));
        }));

    [Fact]
    public void Three_philosophers_eat_in_any_order_and_never_together() => Assert.Equal(
        ["0, 0, 1, 1, 2, 2", "0, 0, 2, 2, 1, 1", "1, 1, 0, 0, 2, 2", "1, 1, 2, 2, 0, 0", "2, 2, 0, 0, 1, 1", "2, 2, 1, 1, 0, 0"],
        Exhaustively.Outcomes(scenario =>
        {
            var table = new DiningPhilosophers(3);
            return scenario.SpawnAll(3, seat => table.DineAsync(seat, () => Visit(scenario, seat)));
        }));

    [Fact]
    public void Philosophers_on_open_forks_never_eat_together() => Assert.Equal(
        ["0, 0, 1, 1", "1, 1, 0, 0"],
        Exhaustively.Outcomes(scenario =>
        {
            JoinChannel[] forks = [new("Fork0"), new("Fork1")];
            Array.ForEach(forks, fork => fork.Send());
            return scenario.SpawnAll(2, async seat =>
            {
                var philosopher = new Philosopher(forks[seat], forks[1 - seat]);
                using IDisposable seated = Joins.Attach(philosopher);
                await philosopher.DineAsync(() => Visit(scenario, seat));
            });
        }));

    [Fact]
    public void A_buffer_delivers_each_item_once_and_keeps_each_producers_order() => Assert.Equal(
        ["a, b, x", "a, x, b", "x, a, b"],
        Exhaustively.Outcomes(async scenario =>
        {
            var buffer = new BoundedBuffer<char>(1);
            _ = scenario.SpawnAll(2, async producer =>
            {
                foreach (char item in producer == 0 ? "ab" : "x")
                {
                    await buffer.PutAsync(item);
                }
            });

            for (int taken = 0; taken < 3; taken++)
            {
                scenario.Observe(await buffer.TakeAsync());
            }
        }));

    [Theory]
    [InlineData("rr", "0, 0, 1, 1", "0, 1, 0, 1", "0, 1, 1, 0", "1, 0, 0, 1", "1, 0, 1, 0", "1, 1, 0, 0")]
    [InlineData("rw", "0, 0, 1, 1", "1, 1, 0, 0")]
    [InlineData("ww", "0, 0, 1, 1", "1, 1, 0, 0")]
    public void Only_readers_share_the_lock(string roles, params string[] visits) => Assert.Equal(
        visits,
        Exhaustively.Outcomes(scenario =>
        {
            var gate = new AsyncReaderWriterLock();
            return scenario.SpawnAll(roles.Length, async task =>
            {
                bool reads = roles[task] == 'r';
                Action exit = reads ? gate.ExitRead : gate.ExitWrite;
                await (reads ? gate.EnterReadAsync() : gate.EnterWriteAsync());
                await Visit(scenario, task);
                exit();
            });
        }));

    [Fact]
    public void Nobody_passes_a_barrier_before_all_have_come() => Assert.Equal(
        ["0, 0, 1, 1"],
        Exhaustively.Outcomes(scenario =>
        {
            var barrier = new AsyncBarrier(2);
            return scenario.SpawnAll(2, async _ =>
            {
                for (int phase = 0; phase < 2; phase++)
                {
                    scenario.Observe(phase);
                    await barrier.SignalAndWaitAsync();
                }
            });
        }));

    [Fact]
    public void A_zip_ends_with_its_shorter_side() => Assert.Equal(
        ["(a, x)"],
        Exhaustively.Outcomes(async scenario =>
        {
            await foreach ((char, char) pair in Generators.Zip(Generators.Of("a"), Generators.Of("xy")))
            {
                scenario.Observe(pair);
            }
        }));

    [Fact]
    public void Two_transactions_act_as_if_one_came_first() => Assert.Equal(
        ["12", "21"],
        Exhaustively.Outcomes(async scenario =>
        {
            var cell = new VersionedCell<int>(0);
            await scenario.SpawnAll(2, task => Transaction.AtomicAsync(async transaction =>
            {
                await transaction.SetAsync(cell, (10 * await transaction.GetAsync(cell)) + task + 1);
                return true;
            }));
            scenario.Observe(await Transaction.AtomicAsync(transaction => transaction.GetAsync(cell)));
        }));

    // Once on the way in and once on the way out, so an overlap shows in the outcome.
    private static Task Visit(Scenario scenario, int visitor)
    {
        scenario.Observe(visitor);
        scenario.Observe(visitor);
        return Task.CompletedTask;
    }
}
