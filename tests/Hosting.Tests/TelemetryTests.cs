using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace JoinGen.Hosting.Tests;

/// <summary>Each way to store a message, and each shortcut that a rule may take.</summary>
public sealed partial class Shapes
{
    public Shapes() => Count(0);

    public JoinChannel<int> Open { get; } = new("Open");

    public Activity Seen { get; private set; }

    [Join] public partial void Keyed(int id);
    [Join] public partial void Token();
    [Join] public partial void Queued(int item);
    [Join(Limit = 1, FullMode = JoinFullMode.Wait)] public partial Task Bounded(int item);
    [Join] public partial ValueTask<int> TakeBounded();
    [Join] public partial void Row(int row);
    [Join] public partial void Add();
    [Join] public partial void Direct(bool fails);
    [Join] public partial Task TakeOpen();
    [Join] public static partial int Twice(int number);
    [Join(State = true)] private partial void Count(int count);

    [When("Keyed(id) & Keyed(id) & Token() & Token() & Queued(_)")] private static void Gather() { }
    [When("TakeBounded() & Bounded(item)")] private static int Pass(int item) => item;
    [When("Row(_){3}")] private static void Batch() { }
    [When("Add() & Count(count)")] private void Increment(int count) => Count(count + 1);
    [When("TakeOpen() & Open(_)")] private static void Meet() { }
    [When("Twice(number)")] private static int Doubled(int number) => 2 * number;

    [When("Direct(fails)")]
    private async Task Alone(bool fails)
    {
        await Task.Yield();
        lock (Open)
        {
            Seen = fails ? throw new IOException() : Activity.Current;
        }
    }
}

/// <summary>What the real OpenTelemetry SDK sees.</summary>
public sealed class TelemetryTests : IDisposable
{
    private static readonly ActivitySource Requests = new("Requests");

    private readonly List<Activity> spans = [];
    private readonly List<Metric> metrics = [];
    private readonly TracerProvider tracing;
    private readonly MeterProvider metering;
    private readonly Shapes shapes;

    public TelemetryTests()
    {
        tracing = Sdk.CreateTracerProviderBuilder().AddSource("JoinGen", Requests.Name).AddInMemoryExporter(spans).Build();
        metering = Sdk.CreateMeterProviderBuilder().AddMeter("JoinGen", "JoinGen.Timing").AddInMemoryExporter(metrics).Build();
        shapes = new Shapes();
    }

    public void Dispose()
    {
        tracing.Dispose();
        metering.Dispose();
    }

    [Fact]
    public async Task A_firing_links_to_the_sender_of_each_message_however_that_was_stored()
    {
        ActivityContext[] gathered = [Send(shapes.Token), Send(() => shapes.Keyed(1)), Send(() => shapes.Queued(1)), Send(shapes.Token), Send(() => shapes.Keyed(1))];
        ActivityContext[] rows = [.. Enumerable.Range(0, 3).Select(row => Send(() => shapes.Row(row)))];
        ActivityContext[] open = [Send(() => shapes.Open.Send(1)), default];
        Send(() => Joins.Attach(shapes));
        open[1] = Send(() => shapes.TakeOpen());
        await Joins.Of(shapes).WhenIdleAsync().Soon();

        AssertLinks(gathered, SpanOf("Gather"));
        AssertLinks(rows, SpanOf("Batch"));
        AssertLinks(open, SpanOf("Meet"));
        Assert.Equal(3, SpanOf("Batch").GetTagItem("messaging.batch.message_count"));
        Assert.Equal((ActivityKind.Consumer, "process"), (SpanOf("Batch").Kind, SpanOf("Batch").GetTagItem("messaging.operation.type")));
    }

    [Fact]
    public async Task A_sender_that_had_to_wait_for_room_keeps_its_trace()
    {
        Send(() => shapes.Bounded(1));
        ActivityContext waited = Send(() => shapes.Bounded(2));
        await shapes.TakeBounded().Soon();
        spans.Clear();
        await shapes.TakeBounded().Soon();

        AssertLinks([waited], SpanOf("Pass"));
    }

    [Fact]
    public async Task The_one_sender_of_what_a_rule_uses_up_is_its_parent_and_no_shortcut_skips_a_span()
    {
        ActivityContext first = Send(shapes.Add), second = Send(shapes.Add);
        ActivityContext direct = Send(() => shapes.Direct(fails: false)), twice = Send(() => Shapes.Twice(1));
        await Joins.Of(shapes).WhenIdleAsync().Soon();

        Activity[] increments = [.. spans.Where(span => span.DisplayName == "process Shapes.Increment")];
        Assert.Equal([first.SpanId, second.SpanId], increments.Select(span => span.ParentSpanId));
        AssertLinks([second, increments[0].Context], increments[1]);
        Assert.Equal((direct.SpanId, twice.SpanId), (SpanOf("Alone").ParentSpanId, SpanOf("Doubled").ParentSpanId));
        Assert.Same(SpanOf("Alone"), shapes.Seen);
    }

    [Fact]
    public async Task A_failure_marks_its_span_before_the_object_faults()
    {
        shapes.Direct(fails: true);
        await Assert.ThrowsAsync<JoinFaultedException>(() => Joins.Of(shapes).Completion.Soon());

        Assert.Equal((ActivityStatusCode.Error, "System.IO.IOException"), (SpanOf("Alone").Status, SpanOf("Alone").GetTagItem("error.type")));
    }

    [Fact]
    public async Task The_origins_of_messages_that_left_without_a_rule_do_not_hide_the_others()
    {
        var mailbox = new Mailbox();
        ActivityContext kept = Send(() => mailbox.Take(0, default));
        for (int id = 1; id < 500; id++)
        {
            using var source = new CancellationTokenSource();
            Send(() => mailbox.Take(id, source.Token));
            await source.CancelAsync();
        }

        ActivityContext put = Send(() => mailbox.Put(0));
        await Joins.Of(mailbox).WhenIdleAsync().Soon();
        AssertLinks([kept, put], spans.Single(span => span.DisplayName == "process Mailbox.Meet"));
    }

    [Fact]
    public async Task Durable_calls_carry_their_traces_through_the_store_and_the_outbox_and_have_scopes()
    {
        var deeds = new ConcurrentQueue<string>();
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddDurable<Clerk>().Services.AddSingleton(deeds).AddScoped<Unit>();
        using IHost host = builder.Build();
        await host.StartAsync().Soon();
        var grains = host.Services.GetRequiredService<global::Orleans.IGrainFactory>();
        Task call = null;
        ActivityContext order = Send(() => call = grains.GetJoinClient<Clerk>("a").Order(7));
        await call.Soon();
        await grains.GetGrain<global::Orleans.Runtime.IManagementGrain>(0).ForceActivationCollection(TimeSpan.Zero);
        ActivityContext payment = Send(() => grains.GetJoinClient<Clerk>("a").Payment(7));
        ActivityContext track = Send(() => call = grains.GetJoinClient<Clerk>("other").Track());
        await call.Soon();
        await host.StopAsync().Soon();

        Activity ship = spans.Single(span => span.DisplayName == "process Clerk.Ship");
        AssertLinks([order, payment], ship);
        AssertLinks([track, ship.Context], spans.Single(span => span.DisplayName == "process Clerk.Tell"));
        Assert.Equal(["disposed"], deeds);
    }

    [Fact]
    public async Task The_meters_have_what_is_pending_how_long_it_waited_and_how_long_rules_took()
    {
        var kept = new Gauged();
        kept.Put(1);
        kept.Put(2);
        kept.Put(3);
        await kept.Take().Soon();
        WeakReference dropped = MakeGarbage();
        GC.Collect();
        metering.ForceFlush();

        Assert.False(dropped.IsAlive);
        Assert.Equal(2, PointOf("joingen.message.pending", "Put").GetSumLong());
        Assert.Equal(0, PointOf("joingen.message.pending", "Take").GetSumLong());
        Assert.Equal(1, PointOf("joingen.message.wait.duration", "Put").GetHistogramCount());
        Assert.Equal(1, PointOf("joingen.rule.duration", "Pass").GetHistogramCount());
        Assert.Equal(["JoinGen.Timing"], metrics.Where(metric => metric.Unit == "s").Select(metric => metric.MeterName).Distinct());
        GC.KeepAlive(kept);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference MakeGarbage()
    {
        var gauged = new Gauged();
        gauged.Put(0);
        return new WeakReference(gauged);
    }

    private static ActivityContext Send(Action call)
    {
        using Activity request = Requests.StartActivity("request");
        call();
        Assert.Same(request, Activity.Current);
        return request.Context;
    }

    private static void AssertLinks(ActivityContext[] senders, Activity span) =>
        Assert.Equal(senders.Select(sender => $"{sender.SpanId}").Order(), span.Links.Select(link => $"{link.Context.SpanId}").Order());

    private Activity SpanOf(string rule) => spans.Single(span => span.DisplayName == $"process Shapes.{rule}");

    private MetricPoint PointOf(string name, string tag)
    {
        foreach (MetricPoint point in metrics.Single(metric => metric.Name == name).GetMetricPoints())
        {
            List<object> values = [];
            foreach (KeyValuePair<string, object> pair in point.Tags)
            {
                values.Add(pair.Value);
            }

            if (values.Contains(nameof(Gauged)) && values.Contains(tag))
            {
                return point;
            }
        }

        throw new KeyNotFoundException($"{name} has no point for {tag}.");
    }
}

public sealed partial class Gauged
{
    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take();

    [When("Take() & Put(item)")] private static int Pass(int item) => item;
}

public sealed partial class Mailbox
{
    [Join] public partial void Put(int id);
    [Join] public partial Task Take(int id, CancellationToken cancellationToken);

    [When("Take(id) & Put(id)")] private static void Meet() { }
}
