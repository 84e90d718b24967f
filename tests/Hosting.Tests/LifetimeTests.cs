using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace JoinGen.Hosting.Tests;

public sealed class LifetimeTests
{
    [Theory]
    [InlineData(false, "The rule Sink.Save failed. It had: 1 of Add")]
    [InlineData(true, "The rule Sink.Save failed. It had: Add(\"poison\")")]
    public async Task A_failure_is_logged_once_and_the_object_goes_on_by_the_containers_clock(bool logsArguments, string line)
    {
        int heard = 0;
        TestHost host = await TestHost.StartAsync(services => services
            .AddJoin<ISink, Sink>(options => options.LogsArguments = logsArguments)
            .AddJoin<Sink>(options => options.OnError = _ => heard++));
        foreach (string row in new[] { "poison", "a" })
        {
            host.Get<ISink>().Add(row);
            host.Clock.Advance(TimeSpan.FromHours(1));
            await Joins.Of(host.Get<Sink>()).WhenIdleAsync().Soon();
        }

        var logged = Assert.Single(host.Lines);
        Assert.Equal((LogLevel.Error, line, "No room.", 1), (logged.Level, logged.Text, logged.Exception.Message, heard));
        Assert.Equal(["a"], host.Deeds);
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(false, false)]
    public async Task A_class_without_options_is_warned_of_and_its_fault_stops_the_host(bool? setting, bool stops)
    {
        TestHost host = await TestHost.StartAsync(services => services.AddJoin<Bare>(options => options.StopsHostOnFault = setting).AddHealthChecks().AddJoinCheck());
        CancellationToken stopping = host.Get<IHostApplicationLifetime>().ApplicationStopping;
        Assert.Contains("does not use the host's JoinOptions", Assert.Single(host.Lines).Text);

        host.Get<Bare>().Break("secret");
        Assert.True(SpinWait.SpinUntil(() => host.Lines.Count == 3 && stopping.IsCancellationRequested == stops, TimeSpan.FromMinutes(1)));

        Assert.Equal([LogLevel.Warning, LogLevel.Error, LogLevel.Critical], host.Lines.Select(line => line.Level));
        Assert.DoesNotContain(host.Lines, line => $"{line}".Contains("secret"));
        Assert.Equal("Unhealthy Bare has faulted.", await HealthOf(host));
        await host.Host.StopAsync().Soon();
    }

    [Theory]
    [InlineData(typeof(Feeder))]
    [InlineData(typeof(ScopedFeeder))]
    public async Task Stopping_drains_after_the_other_services_and_an_object_before_those_that_it_needs(Type feeder)
    {
        TestHost host = await TestHost.StartAsync(services =>
        {
            services.AddHostedService(provider => new LastWords(provider.GetRequiredService<ISink>()));
            (feeder == typeof(Feeder) ? services.AddJoin<Feeder>() : services.AddJoin<ScopedFeeder>()).AddJoin<ISink, Sink>();
        });
        ((dynamic)host.Host.Services.GetService(feeder)).Feed("a");
        await host.Host.StopAsync().Soon();

        Assert.Equal(["last words+fed 1"], host.Deeds);
        Assert.Empty(host.Lines);
    }

    [Fact]
    public async Task What_is_left_at_the_end_of_the_timeout_is_logged_and_offered_once()
    {
        List<string> offered = [];
        TestHost host = await TestHost.StartAsync(services => services
            .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(2))
            .AddJoin<Sink>(options => options.OnLeft = (left, _) => Task.Run(() => offered.AddRange(left.Select(message => $"{message}")))));
        host.Get<Sink>().Left("secret");
        host.Get<Sink>().Hang(stops: true);
        await host.Host.StopAsync().Soon();
        await host.Host.StopAsync().Soon();

        Assert.Equal(["Hang(true)", "Left(\"secret\")"], offered);
        Assert.Equal("Sink has stopped with 2 messages left: 1 of Hang, 1 of Left", Assert.Single(host.Lines).Text);
    }

    [Fact]
    public async Task A_rule_that_never_stops_does_not_hold_up_the_host_or_hide_what_is_left()
    {
        TestHost host = await TestHost.StartAsync(services => services
            .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromMilliseconds(200))
            .AddJoin<Sink>(options => options.OnLeft = (_, _) => throw new IOException()));
        host.Get<Sink>().Left("secret");
        host.Get<Sink>().Hang(stops: false);
        await host.Host.StopAsync().Soon();

        Assert.Equal(["Sink still has", "Sink has stopp", "OnLeft of Sink"], host.Lines.Select(line => line.Text[..14]));
    }

    [Fact]
    public async Task The_health_check_reports_a_backlog_and_a_caller_that_has_waited_too_long()
    {
        TestHost host = await TestHost.StartAsync(services => services
            .AddJoin<Sink>(options => (options.MaxPending, options.MaxWait) = (2, TimeSpan.FromSeconds(10)))
            .AddHealthChecks().AddJoinCheck());
        Sink sink = host.Get<Sink>();
        Task<string> waiting = sink.Right();
        sink.Add("a");
        sink.Add("b");
        host.Clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal("Healthy ", await HealthOf(host));

        sink.Add("c");
        host.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal("Degraded Sink.Add has 3 pending messages. A caller of Sink has waited 11 s.", await HealthOf(host));

        sink.Left("a");
        await waiting.Soon();
        host.Clock.Advance(TimeSpan.FromHours(1));
        Assert.Equal("Healthy ", await HealthOf(host));
    }

    [Fact]
    public async Task On_the_page_the_text_of_a_message_and_of_a_pattern_stays_text()
    {
        TestHost host = await TestHost.StartAsync(services => services.AddJoin<Sink>().AddJoin<Asker>());
        _ = host.Get<Asker>().Ask("</pre><script>alert(1)</script>");
        string page = host.Get<HostedJoins>().ToHtml();

        Assert.Contains("&lt;/pre&gt;&lt;script&gt;", page);
        Assert.Contains("secret.Length &lt; 3", page);
        Assert.Contains("<tr><td>Ask</td><td>1</td></tr>", page);
        Assert.DoesNotContain("<script", page);
    }

    private static async Task<string> HealthOf(TestHost host)
    {
        HealthReportEntry entry = (await host.Get<HealthCheckService>().CheckHealthAsync()).Entries["joins"];
        return $"{entry.Status} {entry.Description}";
    }

    private sealed class LastWords(ISink sink) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.Run(() => sink.Add("last words"), cancellationToken);
    }
}

public sealed partial class Asker
{
    [Join] public partial Task Ask(string question);
    [Join] public partial void Answer(string question);

    [When("Ask(question) & Answer(question)")] private static void Meet() { }
}
