using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class BorrowingTests
{
    private readonly ErrorLog errors = new();
    private readonly List<string> dropped = [];
    private readonly FakeTimeProvider clock = new();

    private JoinOptions Options => new() { TimeProvider = clock, OnError = errors.Failures.Enqueue, OnDropped = message => dropped.Add(message.ToString()) };

    [Fact]
    public async Task The_message_is_back_before_the_caller_goes_on_however_the_rule_ends()
    {
        var tools = new Tools(Options);
        tools.Tool("saw");

        Assert.Equal("saw", await tools.UseAsync(tool => Task.FromResult(tool)).Soon());
        Assert.Equal(["Tool(\"saw\")"], tools.Pending());
        await Assert.ThrowsAsync<PlannedException>(() => tools.UseAsync(_ => throw new PlannedException()).Soon());
        Assert.Equal(["Tool(\"saw\")"], tools.Pending());
    }

    [Fact]
    public async Task A_message_that_is_out_counts_toward_the_limit()
    {
        var tools = new Tools(Options);
        var gate = new Gate();
        tools.Tool("saw");
        Task<string> use = tools.UseAsync(async tool =>
        {
            await gate.PassAsync();
            return tool;
        });
        Task<string> next = tools.UseAsync(Task.FromResult);

        Assert.Throws<ChannelFullException>(() => tools.Tool("axe"));
        gate.Open();
        Assert.Equal(["saw", "saw"], await Task.WhenAll(use, next).Soon());
    }

    [Fact]
    public async Task Closing_lists_a_borrowed_message_once_and_the_stopped_job_too()
    {
        var tools = new Tools(Options);
        var gate = new Gate();
        tools.Tool("saw");
        tools.Job(gate);
        await gate.Reached;

        Assert.Equal(["Job", "Tool"], (await Joins.Of(tools).CloseAsync().Soon()).Select(message => message.Channel).Order());
    }

    [Fact]
    public async Task A_transfer_happens_whole_or_not_at_all()
    {
        var bank = new Bank(Options);
        bank.Account(1, 10);
        bank.Account(2, 0);

        await bank.MoveAsync(1, 2, () =>
        {
            bank.Account(1, 7);
            bank.Account(2, 3);
            Assert.Empty(bank.Pending());
        }).Soon();
        await Assert.ThrowsAsync<ChannelFullException>(() => bank.MoveAsync(1, 2, () =>
        {
            bank.Account(1, 0);
            bank.Account(1, -1);
        }).Soon());

        Assert.Equal(["Account(1, 7)", "Account(2, 3)"], bank.Pending());
        Assert.Equal(["Account(1, 0)"], dropped);
    }

    [Fact]
    public async Task A_borrowed_timeout_starts_again_when_its_rule_ends_even_by_throwing()
    {
        var poller = new Poller(Options);
        poller.Tick();

        for (int second = 1; second <= 3; second++)
        {
            clock.Advance(TimeSpan.FromMilliseconds(999));
            await poller.Idle();
            Assert.Equal(second - 1, errors.Failures.Count);
            clock.Advance(TimeSpan.FromMilliseconds(1));
            await poller.Idle();
            Assert.Equal(second, errors.Failures.Count);
        }
    }

    [Fact]
    public async Task A_failing_rule_all_of_whose_messages_come_back_faults_the_object()
    {
        var spinner = new Spinner(Options);
        spinner.Slot();
        spinner.Count(1);

        await Assert.ThrowsAsync<JoinFaultedException>(Joins.Of(spinner).Completion.Soon);
        Waiting.Until(() => !errors.Failures.IsEmpty);
        Assert.Equal(["Count(1)", "Slot()"], spinner.Pending());
    }

    [Fact]
    public void The_diagram_shows_that_a_borrowed_message_comes_back() =>
        Assert.Contains("<-->|\"using Tick() after 1s\"|", Joins.Of(new Poller(Options)).ToMermaid(), StringComparison.Ordinal);

    private sealed partial class Tools(JoinOptions options)
    {
        [Join(Limit = 1)] public partial void Tool(string name);
        [Join] public partial Task<string> UseAsync(Func<string, Task<string>> use);
        [Join] public partial void Job(Gate gate);

        [When("UseAsync(use) & using Tool(name)")]
        private static Task<string> Use(Func<string, Task<string>> use, string name) => use(name);

        [When("Job(gate) & using Tool(_)")]
        private static Task Work(Gate gate, CancellationToken closing) => gate.PassAsync().WaitAsync(closing);
    }

    private sealed partial class Bank(JoinOptions options)
    {
        [Join(State = true, Key = nameof(id))] public partial void Account(int id, int balance);
        [Join] public partial Task MoveAsync(int from, int to, Action move);

        [When("MoveAsync(from, to, move) & using Account(from, _) & using Account(to, _)")]
        private static void Move(Action move) => move();
    }

    private sealed partial class Poller(JoinOptions options)
    {
        [Join] public partial void Tick();

        [When("using Tick() after 1s")]
        private static void Poll() => throw new PlannedException();
    }

    private sealed partial class Spinner(JoinOptions options)
    {
        [Join] public partial void Slot();
        [Join(State = true)] public partial void Count(int count);

        [When("Count(_) & using Slot()")]
        private static void Spin() => throw new PlannedException();
    }
}
