using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;
using JoinGen.Coordination.ToolBus;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Coordination.Tests;

public sealed class LiveBusTests : IDisposable
{
    // The good tool's last event ends the script, so that a test ends only if that tool is still served.
    private const string Beside = """
        define P = rec-event(bad, Id) . snd-do(good, Id) . snd-eval(bad, work)
        define Q = rec-event(good, spam) . (snd-do(bad, "a line that is never read, and long enough to fill the buffers soon") * rec-msg(stop))
        define R = rec-event(good, quit) . snd-ack-event(good)
        define S = rec-event(good, quit) . snd-msg(stop) . snd-ack-event(good)
        """;

    private readonly Channel<string> reports = Channel.CreateUnbounded<string>();
    private readonly TaskCompletionSource<Term> greeted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource stop = new();
    private readonly FakeTimeProvider clock = new();
    private BusTool good;
    private Bus bus;

    public static TheoryData<string, string> Misbehaviours => Misbehaviour.Cases;

    public void Dispose()
    {
        bus?.Dispose();
        stop.Dispose();
    }

    [Fact]
    public async Task All_three_kinds_of_tool_work_together()
    {
        Task<Outcome<IReadOnlyList<string>>> run = Start($"""
            define P = rec-event(remote, start) . snd-ack-event(remote) . snd-eval(child, arguments) . rec-value(child, A) .
              snd-eval(remote, A) . rec-value(remote, B) . snd-do(good, B)
            {ChildProgram.Definition("child", "arguments 'two words' $HOME ;ls")}
            toolbus(P)
            """);
        var remote = new BusTool("remote") { OnEval = (_, request) => new(Term.Compound("seen", request, Term.Text("a\n\"b\"\\"))) };
        await Task.WhenAll(remote.ConnectAsync(bus.EndPoint, bus.Token), remote.RaiseAsync("remote", "start").AsTask(), run).Soon();
        Assert.Equal("""seen(["two words","$HOME",";ls"],"a\n\"b\"\\")""", (await greeted.Task).ToString());
        Assert.Equal((OutcomeStatus.Success, 0), ((await run).Status, reports.Reader.Count));
    }

    [Theory]
    [MemberData(nameof(Misbehaviours))]
    public async Task A_child_that_misbehaves_is_reported(string mode, string report)
    {
        Task run = Start($"{Beside} {ChildProgram.Definition("bad", mode)} toolbus(P, R)");
        await AssertReportedAsync(report, run);
    }

    [Theory]
    [MemberData(nameof(Misbehaviours))]
    public async Task A_client_that_misbehaves_is_reported(string mode, string report)
    {
        Task run = Start($"{Beside} toolbus(R)");
        await using (NetworkStream stream = await ConnectAsync())
        {
            await Misbehaviour.CommitAsync(mode, stream, stream).Soon();
        }

        await AssertReportedAsync(report, run);
    }

    [Fact]
    public async Task A_child_that_is_killed_in_mid_request_is_reported()
    {
        Task run = Start($"{Beside} {ChildProgram.Definition("bad", "stubborn")} toolbus(P, R)");
        (await ChildAsync()).Kill();
        await AssertReportedAsync("It has ended", run);
    }

    [Fact]
    public async Task A_child_that_never_reads_is_given_up()
    {
        Task run = Start($"{Beside} {ChildProgram.Definition("bad", "stubborn")} toolbus(P, Q, S)");
        Process child = await ChildAsync();
        await AssertGivenUpAsync(run);
        Assert.True(child.HasExited);
    }

    [Fact]
    public async Task A_client_that_dies_in_mid_request_is_reported()
    {
        Task run = Start($"{Beside} toolbus(P, R)");
        using (var reader = new StreamReader(await ConnectAsync()))
        {
            await reader.BaseStream.WriteAsync("event(bad,1)\n"u8.ToArray());
            Assert.Equal("eval(bad,work)", await reader.ReadLineAsync(stop.Token).Soon());
        }

        await AssertReportedAsync("It has ended", run);
    }

    [Fact]
    public async Task A_client_that_never_reads_is_given_up()
    {
        Task run = Start($"{Beside} toolbus(P, Q, S)");
        await using NetworkStream stream = await ConnectAsync();
        await stream.WriteAsync("event(bad,1)\n"u8.ToArray());
        await greeted.Task.Soon();
        await AssertGivenUpAsync(run);
    }

    [Fact]
    public async Task A_wrong_token_is_refused()
    {
        Task run = Start($"{Beside} toolbus(R)");
        Assert.Contains("token is wrong", (await Assert.ThrowsAsync<IOException>(() => new BusTool("bad").ConnectAsync(bus.EndPoint, "guess").Soon())).Message);
        await AssertReportedAsync("Its token is wrong", run);
    }

    [Fact]
    public async Task A_handler_that_throws_ends_only_its_tool()
    {
        Task run = Start($"{Beside} toolbus(P, R)");
        var bad = new BusTool("bad") { OnEval = (_, _) => throw new InvalidOperationException("Out of ink.") };
        bus.Attach(bad);
        await Assert.ThrowsAsync<IOException>(() => bad.RaiseAsync("bad", 1).Soon());
        await AssertReportedAsync("Out of ink", run);
    }

    [Fact]
    public async Task Cancelling_ends_the_children()
    {
        Task run = Start($"{Beside} {ChildProgram.Definition("bad", "stubborn")} toolbus(P, R)");
        Process child = await ChildAsync();
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(run.Soon);
        Assert.True(child.HasExited);
    }

    [Fact]
    public async Task The_bus_ends_when_the_only_tool_that_it_waits_for_cannot_start()
    {
        Task<Outcome<IReadOnlyList<string>>> run = Start("define P = rec-event(bad, X) * rec-event(bad) tool bad { command = \"./no-such-program\" } toolbus(P)", listens: false);
        await run.Soon();
        Assert.StartsWith("Tool bad: Cannot launch", await reports.Reader.ReadAsync().Soon());
        Assert.Equal(OutcomeStatus.Failure, (await run).Status);
    }

    [Fact]
    public async Task A_fast_script_waits_for_a_slower_tool_and_loses_nothing()
    {
        const int Count = 50_000;
        List<long> seen = [];
        Task run = Start("define P = (rec-event(good, n(N)) . snd-do(log, N)) * rec-event(good, quit) toolbus(P)");
        Task log = new BusTool("log") { OnDo = (_, number) => seen.Add(number.NumberValue) }.ConnectAsync(bus.EndPoint, bus.Token);
        for (int i = 0; i <= Count; i++)
        {
            await good.SendAsync(Term.Compound("event", "good", i < Count ? Term.Compound("n", i) : "quit")).Soon();
        }

        await Task.WhenAll(run, log).Soon();
        Assert.Equal(Enumerable.Range(0, Count).Select(number => (long)number), seen);
    }

    private Task<Outcome<IReadOnlyList<string>>> Start(string script, bool listens = true)
    {
        bus = new Bus(BusScript.Parse(script), new BusOptions
        {
            Listen = listens ? new IPEndPoint(IPAddress.Loopback, 0) : null,
            OnReport = report => reports.Writer.TryWrite(report),
            TimeProvider = clock,
        });
        bus.Attach(good = new BusTool("good") { OnDo = (_, request) => greeted.SetResult(request) });
        return bus.RunAsync(stop.Token);
    }

    private async Task<Process> ChildAsync() => Process.GetProcessById((int)(await new ValueTask<Term>(greeted.Task).Soon()).NumberValue);

    private async Task<NetworkStream> ConnectAsync()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(bus.EndPoint);
        await socket.SendAsync(Encoding.UTF8.GetBytes($"connect(bad,\"{bus.Token}\")\r\n"));
        return new NetworkStream(socket, ownsSocket: true);
    }

    private async Task AssertGivenUpAsync(Task run)
    {
        Task spam = good.SendAsync(Term.Parse("event(good,spam)")).Soon();
        for (Task reported = reports.Reader.WaitToReadAsync().Soon(); !reported.IsCompleted; await Task.Yield())
        {
            clock.Advance(TimeSpan.FromSeconds(1));
        }

        await AssertReportedAsync("It does not read", Task.WhenAll(run, spam));
    }

    private async Task AssertReportedAsync(string report, Task run)
    {
        Assert.StartsWith($"Tool bad: {report}", await reports.Reader.ReadAsync().Soon());
        await good.RaiseAsync("good", "quit").Soon();
        await run.Soon();
    }
}
