using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using JoinGen.Runtime.Tests.Memory;

namespace JoinGen.Runtime.Tests.Inspection;

/// <summary>A listener hears the whole process, so these run alone.</summary>
[Collection(nameof(Alone))]
public sealed partial class MeterTests : IDisposable
{
    private const string Firings = "joingen.rule.firings", Failures = "joingen.rule.failures";

    private readonly ConcurrentDictionary<(string Counter, string? Class, string? Rule), long> counts = new();
    private readonly MeterListener listener = new();

    public MeterTests()
    {
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "JoinGen")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            var named = tags.ToArray().ToDictionary();
            counts.AddOrUpdate((instrument.Name, (string?)named["class"], (string?)(named.GetValueOrDefault("rule") ?? named["channel"])), value, (_, sum) => sum + value);
        });
        listener.Start();
    }

    public void Dispose() => listener.Dispose();

    [Fact]
    public void Dropped_messages_are_counted_by_channel()
    {
        var latest = new Latest();
        Array.ForEach([1, 2, 3], latest.Value);

        Assert.Equal(2, counts[("joingen.message.drops", nameof(Latest), nameof(Latest.Value))]);
    }

    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task Each_plan_counts_a_match_whichever_message_comes_last(string shape)
    {
        IStock stock = Stocks.Create(shape);
        stock.Put(1);
        await stock.Take(1).Soon();
        Task waiting = stock.Take(2).Soon();
        stock.Put(2);
        await waiting;
        await stock.Idle();
        Assert.Equal((2, 0), Counts(stock.GetType().Name, shape switch { "dataless" => "Grant", "state" => "Decrement", _ => "Pass" }));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task Each_way_of_running_a_rule_is_counted(bool throws, bool hasScheduler)
    {
        var probe = new Probe(new JoinOptions { OnError = _ => { }, Scheduler = hasScheduler ? new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler : null });
        object? Body() => throws ? throw new PlannedException() : null;
        Enumerable.Range(0, 4).ToList().ForEach(probe.Ticket);

        probe.Post(() => Body());
        probe.PostInline(() => Body());
        probe.PostJoined(() => Body());
        probe.PostJoinedInline(() => Body());
        probe.PostAsync(closing => Task.Run(Body, closing));
        probe.PostInlineAsync(() => Task.Run(Body));
        Task[] calls =
        [
            probe.Call(Body), probe.CallJoined(Body), probe.CallAsync(closing => Task.Run(Body, closing)),
            Threads.Start(() => probe.Block(Body)), Threads.Start(() => probe.BlockJoined(Body)),
        ];
        await Task.WhenAny(Task.WhenAll(calls)).Soon();
        await probe.Idle();

        foreach ((string rule, int fired) in new[] { ("Run", 4), ("Evaluate", 4), ("RunAsync", 1), ("RunInlineAsync", 1), ("EvaluateAsync", 1) })
        {
            Assert.Equal((rule, (fired, throws ? fired : 0)), (rule, Counts(nameof(Probe), rule)));
        }
    }

    [Fact]
    public void Multimethods_are_counted()
    {
        Assert.Equal(3, Metered.Divide(2));
        Assert.Equal(1, Metered.Divide(6));
        Assert.Throws<DivideByZeroException>(() => Metered.Divide(0));
        Assert.Equal((1, 0), Counts(nameof(Metered), "Whole"));
        Assert.Equal((2, 1), Counts(nameof(Metered), "Part"));
    }

    [Fact]
    public async Task Timed_and_folded_rules_are_counted()
    {
        var clock = new WatchedClock();
        var join = new Metered(clock.Options);
        join.First(1);
        clock.Advance(TimeSpan.FromSeconds(1));
        await join.Idle();
        clock.Advance(TimeSpan.FromSeconds(1));
        await join.Idle();
        Assert.Equal((1, 0), Counts(nameof(Metered), "PassOn"));
        Assert.Equal((1, 0), Counts(nameof(Metered), "Lapse"));
    }

    [Fact]
    public void A_guard_that_throws_is_a_failure_without_a_firing()
    {
        var join = new Metered(new ErrorLog().Options);
        join.Guarded(0);
        Assert.Equal((0, 1), Counts(nameof(Metered), "Check"));
    }

    [Fact]
    public void Nothing_is_counted_once_the_listener_has_gone()
    {
        Metered.Divide(6);
        listener.Dispose();
        Metered.Divide(6);
        Assert.Equal((1, 0), Counts(nameof(Metered), "Whole"));
    }

    private (int Fired, int Failed) Counts(string className, string rule) =>
        ((int)counts.GetValueOrDefault((Firings, className, rule)), (int)counts.GetValueOrDefault((Failures, className, rule)));

    private sealed partial class Metered(JoinOptions options)
    {
        [Join] public static partial int Divide(int n);
        [Join] public partial void First(int n);
        [Join] public partial void Second(int n);
        [Join] public partial void Guarded(int n);

        [When("Divide(6)")]
        private static int Whole() => 1;

        [When("Divide(n)")]
        private static int Part(int n) => 6 / n;

        [When("First(n)")]
        private void PassOn(int n) => Second(n);

        [When("Second(_) after 1s")]
        private void Lapse() { }

        [When("Guarded(n) when 1 / n > 0")]
        private void Check() { }
    }

    private sealed partial class Latest
    {
        [Join(Limit = 1, FullMode = JoinFullMode.DropOldest)] public partial void Value(int value);
    }
}
