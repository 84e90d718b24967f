using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Running;

/// <summary>Whose <see cref="AsyncLocal{T}"/> values a rule sees.</summary>
public sealed partial class ContextTests
{
    private static readonly AsyncLocal<string?> Tenant = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_rule_with_one_waiting_caller_runs_in_that_callers_context(bool hasScheduler)
    {
        var desk = new Desk(new JoinOptions { Scheduler = hasScheduler ? new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler : null });
        await As("sender", desk.Slot);
        Assert.Equal("ann", await As("ann", desk.Ask).Unwrap().Soon());

        Task<string?> waiting = await As("bob", desk.Ask);
        await As("sender", desk.Slot);
        Assert.Equal("bob", await waiting.Soon());
    }

    [Fact]
    public async Task A_rule_with_two_waiting_callers_runs_in_the_empty_context_even_on_the_thread_of_one()
    {
        var desk = new Desk(new JoinOptions());
        Task<string?> blocked = Task.Run(() =>
        {
            Tenant.Value = "ann";
            return $"{desk.Block() ?? "nobody"}, then {Tenant.Value}";
        })!;
        Task other = await As("bob", desk.Join);
        Waiting.Until(() => desk.Pending().Length == 2);
        await As("sender", desk.Go);

        Assert.Equal("nobody, then ann", await blocked.Soon());
        await other.Soon();
    }

    [Fact]
    public async Task An_inline_rule_that_a_timer_starts_runs_in_its_callers_context_and_not_the_timers()
    {
        var clock = new FakeTimeProvider();
        var desk = new Desk(new JoinOptions { TimeProvider = clock });
        Task<string?> waiting = await As("ann", desk.Linger), plain = await As(null, desk.Linger);
        await As("timer", () => clock.Advance(TimeSpan.FromSeconds(1)));
        Assert.Equal(("ann", null), (await waiting.Soon(), await plain.Soon()));
    }

    [Fact]
    public async Task A_rule_on_an_open_channel_runs_in_its_callers_context()
    {
        var desk = new Desk(new JoinOptions());
        using IDisposable attached = Joins.Attach(desk);
        Task<string?> waiting = await As("ann", () => desk.Open.CallAsync(1).AsTask());
        await As("sender", desk.OpenSlot);
        Assert.Equal("ann", await waiting.Soon());
    }

    [Fact]
    public async Task A_continuation_that_flows_no_context_does_not_see_the_rules()
    {
        var probe = new Probe();
        var buffer = new Buffer<int>();
        var seen = new TaskCompletionSource<string?>();
#pragma warning disable CA2012, xUnit1030 // It is awaited by hand.
        buffer.TakeAsync().ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(() => seen.SetResult(Tenant.Value));
#pragma warning restore CA2012, xUnit1030
        probe.Post(() =>
        {
            Tenant.Value = "rule";
            buffer.Put(1);
        });
        Assert.Null(await seen.Task.Soon());
    }

    private static Task<T> As<T>(string? tenant, Func<T> call) => Threads.Start(() =>
    {
        Tenant.Value = tenant;
        return call();
    });

    private static Task<bool> As(string tenant, Action call) => As(tenant, () =>
    {
        call();
        return true;
    });

    private sealed partial class Desk(JoinOptions options)
    {
        public JoinChannel<int, string?> Open { get; } = new();

        [Join] public partial void Slot();
        [Join] public partial Task<string?> Ask();
        [Join] public partial string? Block();
        [Join] public partial Task Join();
        [Join] public partial void Go();
        [Join] public partial Task<string?> Linger();
        [Join] public partial void OpenSlot();

        [When("Ask() & Slot()"), When("Block() & Join() & Go()"), When("Linger() after 1s", Inline = true), When("Open(_) & OpenSlot()")]
        private static string? Who()
        {
            string? tenant = Tenant.Value;
            Tenant.Value = "rule";
            return tenant;
        }
    }
}
