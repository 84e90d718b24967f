using Classics;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Samples.Tests;

/// <summary>Each recipe under every schedule. Observe is a step, so other tasks get their turns wherever a test calls it.</summary>
public sealed class RecipeTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Theory]
    [InlineData("aa", "0, 0, 1, 1", "1, 1, 0, 0")]
    [InlineData("ab", "0, 0, 1, 1", "0, 1, 0, 1", "0, 1, 1, 0", "1, 0, 0, 1", "1, 0, 1, 0", "1, 1, 0, 0")]
    public void A_lock_keeps_apart_only_those_with_the_same_key(string keys, params string[] visits) => Assert.Equal(
        visits,
        Exhaustively.Outcomes(scenario =>
        {
            var locks = new KeyedLock<char>();
            return scenario.SpawnAll(2, async task =>
            {
                await locks.AcquireAsync(keys[task]);
                scenario.Observe(task);
                scenario.Observe(task);
                locks.Release(keys[task]);
            });
        }));

    [Fact]
    public void A_cache_loads_once_and_again_only_after_a_failure() => Assert.Equal(
        ["2, 2, failed", "2, failed, 2", "failed, 2, 2"],
        Exhaustively.Outcomes(scenario =>
        {
            int loads = 0;
            var cache = new LoadingCache<string, int>((_, _) => ++loads == 1 ? throw new IOException() : new(loads), Timeout.InfiniteTimeSpan);
            return scenario.SpawnAll(3, async _ =>
            {
                Task<int> value = cache.GetAsync("page").AsTask();
                await Task.WhenAny(value);
                scenario.Observe(value.Exception is null ? await value : "failed");
            });
        }, sharesVariables: false));

    [Fact]
    public void A_cached_value_may_expire_between_two_requests() => Assert.Equal(
        ["1, 1", "1, 2"],
        Exhaustively.Outcomes(async scenario =>
        {
            int loads = 0;
            var cache = new LoadingCache<string, int>((_, _) => new(++loads), Second);
            scenario.Observe(await cache.GetAsync("page"));
            scenario.Observe(await cache.GetAsync("page"));
        }));

    [Fact]
    public void Jobs_keep_their_order_within_a_key_and_not_across_keys() => Assert.Equal(
        ["a1, a2, b1", "a1, b1, a2", "b1, a1, a2"],
        Exhaustively.Outcomes(async scenario =>
        {
            var sequencer = new Sequencer<char, string>(job =>
            {
                scenario.Observe(job);
                return default;
            });
            sequencer.Post('a', "a1");
            sequencer.Post('a', "a2");
            sequencer.Post('b', "b1");
            Assert.Empty(await Joins.Of(sequencer).DrainAsync());
        }));

    [Fact]
    public void A_throttle_runs_no_more_jobs_at_once_than_it_has_slots() => Assert.Equal(
        ["., ., ., 1", "., ., ., 2"],
        Exhaustively.Outcomes(async scenario =>
        {
            int running = 0, most = 0;
            var throttle = new Throttle<char>(2, job =>
            {
                most = Math.Max(most, ++running);
                scenario.Observe(job);
                running--;
                return default;
            });
            Array.ForEach([.. "..."], throttle.Post);
            Assert.Equal(2, (await Joins.Of(throttle).DrainAsync()).Count);
            scenario.Observe(most);
        }));

    [Fact]
    public void A_slow_reader_gets_the_newest_items_in_order() => Assert.Equal(
        ["1, 2, 3", "1, 3", "2, 3", "3"],
        Exhaustively.Outcomes(async scenario =>
        {
            var items = new RecentItems<int>(1);
            _ = scenario.Spawn(() =>
            {
                Array.ForEach([1, 2, 3], items.Put);
                return Task.CompletedTask;
            });
            for (int item = 0; item != 3;)
            {
                scenario.Observe(item = await items.TakeAsync());
            }
        }));

    [Fact]
    public void Opposite_transfers_neither_deadlock_nor_lose_money() => Assert.Equal(
        ["0, 10", "5, 5"],
        Exhaustively.Outcomes(async scenario =>
        {
            var bank = new Bank();
            bank.Account(0, 10);
            bank.Account(1, 0);
            await scenario.SpawnAll(2, from => bank.TransferAsync(from, 1 - from, from == 0 ? 10 : 5).AsTask());
            Assert.True(await bank.TransferAsync(0, 0, 1));
            scenario.Observe(await bank.BalanceAsync(0));
            scenario.Observe(await bank.BalanceAsync(1));
        }));

    [Fact]
    public void A_rate_limiter_lets_each_caller_pass_in_the_end_and_keeps_its_permit() => Assert.Equal(
        ["0, 1, 1", "1, 0, 1"],
        Exhaustively.Outcomes(async scenario =>
        {
            var limiter = new RateLimiter(permits: 1, Second);
            await scenario.SpawnAll(2, async caller =>
            {
                await limiter.WaitAsync();
                scenario.Observe(caller);
            });
            scenario.Observe((await Joins.Of(limiter).DrainAsync()).Count);
        }));

    [Fact]
    public async Task A_rate_limiter_holds_a_caller_until_the_window_has_passed()
    {
        var clock = new FakeTimeProvider();
        var limiter = new RateLimiter(permits: 2, Second, new JoinOptions { TimeProvider = clock });
        Task[] callers = [.. Enumerable.Range(0, 3).Select(_ => limiter.WaitAsync().AsTask())];

        clock.Advance(0.99 * Second);
        await Joins.Of(limiter).WhenIdleAsync();
        Assert.Equal([true, true, false], callers.Select(caller => caller.IsCompleted));

        clock.Advance(0.01 * Second);
        await callers[2].WaitAsync(TimeSpan.FromMinutes(1));
    }

    [Fact]
    public void A_retry_ends_with_its_first_success_or_gives_up() => Assert.Equal(
        ["failed, failed, gave up", "failed, succeeded", "succeeded"],
        Exhaustively.Outcomes(async scenario =>
        {
            var ends = new RecentItems<string>(1);
            var retrier = new Retrier<string>(Attempt, _ => ends.Put("gave up"), attempts: 2, Second);
            retrier.Post("job");
            scenario.Observe(await ends.TakeAsync());

            Task<bool> Attempt(string job)
            {
                bool succeeds = scenario.Choose(2) == 0;
                (succeeds ? ends.Put : (Action<string>)scenario.Observe)(succeeds ? "succeeded" : "failed");
                return Task.FromResult(succeeds);
            }
        }));

    [Fact]
    public async Task A_retry_waits_twice_as_long_each_time()
    {
        var clock = new FakeTimeProvider();
        List<int> seconds = [];
        var retrier = new Retrier<string>(Fail, _ => { }, attempts: 4, Second, new JoinOptions { TimeProvider = clock });
        retrier.Post("job");
        for (int second = 0; second < 20; second++)
        {
            await Joins.Of(retrier).WhenIdleAsync();
            clock.Advance(Second);
        }

        Assert.Equal([0, 1, 3, 7], seconds);

        Task<bool> Fail(string job)
        {
            seconds.Add(clock.GetUtcNow().Second);
            return Task.FromResult(false);
        }
    }

    [Fact]
    public void A_priority_queue_gives_the_most_urgent_of_what_is_there() => Assert.Equal(
        ["high, low", "low, high"],
        Exhaustively.Outcomes(async scenario =>
        {
            var queue = new UrgentFirst<string>();
            queue.Put(1, "low");
            _ = scenario.Spawn(() =>
            {
                queue.Put(9, "high");
                return Task.CompletedTask;
            });
            scenario.Observe(await queue.TakeAsync());
            scenario.Observe(await queue.TakeAsync());
        }));

    [Fact]
    public void Racing_buyers_get_the_best_offers_in_turn() => Assert.Equal(
        ["0 from 7, 1 from 9", "1 from 7, 0 from 9"],
        Exhaustively.Outcomes(async scenario =>
        {
            SortedList<int, int> buyers = [];
            var book = new OrderBook((buyer, seller) => buyers.Add(seller, buyer));
            Array.ForEach([9, 12, 7], price => book.Ask(price, seller: price));
            await scenario.SpawnAll(2, buyer =>
            {
                book.Bid(10, buyer);
                return Task.CompletedTask;
            });
            buyers.ToList().ForEach(trade => scenario.Observe($"{trade.Value} from {trade.Key}"));
        }));

    [Fact]
    public void A_small_request_never_overtakes_a_large_one() => Assert.Equal(
        ["False"],
        Exhaustively.Outcomes(async scenario =>
        {
            var permits = new FairSemaphore(1);
            Task large = permits.AcquireAsync(3).AsTask();
            Task small = permits.AcquireAsync(1).AsTask();
            permits.Release(1);
            permits.Release(1);
            await large;
            scenario.Observe(small.IsCompleted);
            permits.Release(3);
            await small;
        }));
}
