using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class KeyedStateTests
{
    private readonly ErrorLog errors = new();

    [Fact]
    public async Task A_key_is_loaded_once_while_other_keys_go_on()
    {
        var cache = new Cache(errors.Options);
        var gate = new Gate();
        Task<int> first = cache.GetAsync("a", async () =>
        {
            await gate.PassAsync();
            return 1;
        });
        Task<int> second = cache.GetAsync("a", () => throw new PlannedException());

        Assert.Equal(7, await cache.GetAsync("b", () => Task.FromResult(7)).Soon());
        Assert.Contains("Miss is held back by a rule that holds Cached where key = \"a\"", Joins.Of(cache).Explain(), StringComparison.Ordinal);
        Assert.DoesNotContain(cache.Pending(), message => message.StartsWith("Cached(\"a\"", StringComparison.Ordinal));

        gate.Open();
        Assert.Equal((1, 1), (await first.Soon(), await second.Soon()));
    }

    [Fact]
    public async Task A_failed_claim_leaves_the_key_free_for_the_next_caller()
    {
        var cache = new Cache(errors.Options);
        var gate = new Gate();
        Task<int> first = cache.GetAsync("a", async () =>
        {
            await gate.PassAsync();
            throw new PlannedException();
        });
        Task<int> second = cache.GetAsync("a", () => Task.FromResult(2));

        gate.Open();

        await Assert.ThrowsAsync<PlannedException>(first.Soon);
        Assert.Equal(2, await second.Soon());
        Assert.Equal(["Cached(\"a\", 2)"], cache.Pending());
    }

    [Fact]
    public async Task A_rule_that_throws_puts_the_old_message_back_unless_it_has_sent_a_new_one()
    {
        var cache = new Cache(errors.Options);
        cache.Cached("a", 1);
        cache.Cached("b", 1);

        await Assert.ThrowsAsync<PlannedException>(() => cache.ChangeAsync("a", _ => throw new PlannedException()).Soon());
        await Assert.ThrowsAsync<PlannedException>(() => cache.ChangeAsync("b", value =>
        {
            cache.Cached("b", value + 1);
            throw new PlannedException();
        }).Soon());

        Assert.Equal(["Cached(\"a\", 1)", "Cached(\"b\", 2)"], cache.Pending());
    }

    [Fact]
    public async Task A_rule_that_does_not_send_frees_its_key_before_its_caller_goes_on()
    {
        var cache = new Cache(errors.Options);
        cache.Cached("a", 1);

        await cache.ChangeAsync("a", _ => { }).Soon();

        Assert.Equal(5, await cache.GetAsync("a", () => Task.FromResult(5)).Soon());
    }

    [Fact]
    public void A_second_message_for_a_pending_key_is_refused()
    {
        var cache = new Cache(errors.Options);
        cache.Cached(null, 1);
        cache.Cached("a", 2);

        Assert.Contains("for this key", Assert.Throws<ChannelFullException>(() => cache.Cached(null, 3)).Message, StringComparison.Ordinal);
        Assert.Equal(["Cached(\"a\", 2)", "Cached(null, 1)"], cache.Pending());
    }

    [Fact]
    public async Task Equal_claims_are_one_and_a_record_is_a_compound_key()
    {
        var seats = new Seats();
        var gate = new Gate();
        Task same = seats.SwapAsync(new(1, 'a'), new(1, 'a'), gate.PassAsync);
        await gate.Reached;
        Task blocked = seats.SwapAsync(new(2, 'a'), new(1, 'a'), () => Task.CompletedTask);

        await seats.SwapAsync(new(1, 'b'), new(2, 'a'), () => Task.CompletedTask).Soon();
        Assert.False(blocked.IsCompleted);

        gate.Open();
        await Task.WhenAll(same, blocked).Soon();
    }

    [Fact]
    public async Task An_eviction_that_throws_runs_again_when_it_is_next_due()
    {
        var clock = new FakeTimeProvider();
        var leases = new Leases(new JoinOptions { TimeProvider = clock, OnError = errors.Failures.Enqueue });
        leases.Lease(1);

        clock.Advance(TimeSpan.FromMinutes(1));
        await leases.Idle();
        Assert.Equal(["Lease(1)"], leases.Pending());
        clock.Advance(TimeSpan.FromMinutes(1));
        await leases.Idle();

        Assert.Equal(2, errors.Failures.Count);
        Assert.False(Joins.Of(leases).Completion.IsCompleted);
    }

    private sealed record Seat(int Row, char Letter);

    private sealed partial class Cache(JoinOptions options)
    {
        [Join] public partial Task<int> GetAsync(string? key, Func<Task<int>> load);
        [Join] public partial Task ChangeAsync(string? key, Action<int> change);
        [Join(State = true, Key = nameof(key))] public partial void Cached(string? key, int value);

        [When("GetAsync(key, _) & ?Cached(key, value)")]
        private static int Hit(int value) => value;

        [When("ChangeAsync(key, change) & Cached(key, value)")]
        private static void Change(Action<int> change, int value) => change(value);

        [When("GetAsync(key, load) & !Cached(key, _)")]
        private async Task<int> Miss(string? key, Func<Task<int>> load)
        {
            int value = await load();
            Cached(key, value);
            return value;
        }
    }

    private sealed partial class Seats
    {
        [Join] public partial Task SwapAsync(Seat left, Seat right, Func<Task> swap);
        [Join(State = true, Key = nameof(seat))] private partial void Busy(Seat seat);

        [When("SwapAsync(left, right, swap) & !Busy(left) & !Busy(right)")]
        private static Task Swap(Func<Task> swap) => swap();
    }

    private sealed partial class Leases(JoinOptions options)
    {
        [Join(State = true, Key = nameof(id))] public partial void Lease(int id);

        [When("Lease(_) after 1m")]
        private static void Evict() => throw new PlannedException();
    }
}
