namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class ReturnTypeTests
{
    [Fact]
    public void A_one_way_call_returns_with_its_message_pending()
    {
        var join = new Callers();
        join.Give(3);
        Assert.Equal(["Give(3)"], join.Pending());
    }

    [Theory]
    [InlineData("ValueTask", true)]
    [InlineData("ValueTask", false)]
    [InlineData("Task", true)]
    [InlineData("Task", false)]
    public async Task A_caller_that_expects_no_value_awaits_the_rule(string type, bool comesFirst)
    {
        var join = new Callers();
        if (!comesFirst)
        {
            join.Give(3);
        }

        Task call = type == "Task" ? join.AsTask() : join.AsValueTask().AsTask();
        if (comesFirst)
        {
            Assert.False(call.IsCompleted);
            join.Give(3);
        }

        await call.Soon();
        Assert.Equal(3, join.Seen);
        Assert.Empty(join.Pending());
    }

    [Theory]
    [InlineData("ValueTask", true)]
    [InlineData("ValueTask", false)]
    [InlineData("Task", true)]
    [InlineData("Task", false)]
    [InlineData("blocking", true)]
    [InlineData("blocking", false)]
    public async Task A_caller_that_expects_a_value_gets_the_result(string type, bool comesFirst)
    {
        var join = new Callers();
        if (!comesFirst)
        {
            join.Give(3);
        }

        Task<int> call = type switch
        {
            "Task" => join.AsTaskOfInt(),
            "ValueTask" => join.AsValueTaskOfInt().AsTask(),
            _ => Threads.Start(join.AsInt),
        };
        if (comesFirst)
        {
            Waiting.Until(() => join.Pending().Length == 1);
            Assert.False(call.IsCompleted);
            join.Give(3);
        }

        Assert.Equal(6, await call.Soon());
        Assert.Empty(join.Pending());
    }

    [Theory]
    [InlineData("value", 1)]
    [InlineData("Task", 2)]
    [InlineData("ValueTask", 3)]
    [InlineData("completed", 4)]
    public async Task Any_kind_of_rule_answers_any_kind_of_caller(string kind, int expected)
    {
        var join = new Results();
        Assert.Equal(expected, await join.Awaited(kind).Soon());
        Assert.Equal(expected, await join.Tasked(kind).Soon());
        Assert.Equal(expected, await Threads.Start(() => join.Blocking(kind)));
    }

    [Theory]
    [InlineData("Task")]
    [InlineData("ValueTask")]
    public async Task A_caller_that_expects_no_value_is_released_only_when_the_rule_ends(string kind)
    {
        var gate = new Gate();
        Task call = new Results().Finish(kind, gate);
        await gate.Reached;
        Assert.False(call.IsCompleted);
        gate.Open();
        await call.Soon();
    }

    [Fact]
    public async Task One_rule_answers_one_caller_and_releases_another()
    {
        var join = new Rendezvous();
        Task sent = join.Send("hello");
        Assert.False(sent.IsCompleted);
        Assert.Equal("hello", await join.Receive().Soon());
        await sent.Soon();
    }

    private sealed partial class Callers
    {
        public int Seen { get; private set; }

        [Join] public partial void Give(int n);
        [Join] public partial ValueTask AsValueTask();
        [Join] public partial Task AsTask();
        [Join] public partial ValueTask<int> AsValueTaskOfInt();
        [Join] public partial Task<int> AsTaskOfInt();
        [Join] public partial int AsInt();

        [When("Give(n) & AsValueTask()")]
        [When("Give(n) & AsTask()")]
        private void Note(int n) => Seen = n;

        [When("Give(n) & AsValueTaskOfInt()")]
        [When("Give(n) & AsTaskOfInt()")]
        [When("Give(n) & AsInt()")]
        private int Twice(int n) => n * 2;
    }

    private sealed partial class Results
    {
        [Join] public partial ValueTask<int> Awaited(string kind);
        [Join] public partial Task<int> Tasked(string kind);
        [Join] public partial int Blocking(string kind);
        [Join] public partial Task Finish(string kind, Gate gate);

        [When("Awaited(\"value\")"), When("Tasked(\"value\")"), When("Blocking(\"value\")")]
        private int Plain() => 1;

        [When("Awaited(\"Task\")"), When("Tasked(\"Task\")"), When("Blocking(\"Task\")")]
        private async Task<int> Later()
        {
            await Task.Yield();
            return 2;
        }

        [When("Awaited(\"ValueTask\")"), When("Tasked(\"ValueTask\")"), When("Blocking(\"ValueTask\")")]
        private async ValueTask<int> LaterByValue()
        {
            await Task.Yield();
            return 3;
        }

        [When("Awaited(\"completed\")"), When("Tasked(\"completed\")"), When("Blocking(\"completed\")")]
        private ValueTask<int> Completed() => new(4);

        [When("Finish(\"Task\", gate)")]
        private Task Pass(Gate gate) => gate.PassAsync();

        [When("Finish(\"ValueTask\", gate)")]
        private ValueTask PassByValue(Gate gate) => new(gate.PassAsync());
    }

    private sealed partial class Rendezvous
    {
        [Join] public partial Task Send(string text);
        [Join] public partial Task<string> Receive();

        [When(nameof(Send), nameof(Receive))]
        private string Meet(string text) => text;
    }
}
