namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class MultimethodTests
{
    [Fact]
    public void A_static_channel_may_call_itself() => Assert.Equal(55, Functions.Fib(10));

    [Theory]
    [InlineData("a", "b", "texts")]
    [InlineData("a", 1, "text first")]
    [InlineData(1, "b", "anything")]
    public void It_dispatches_on_every_argument(object left, object right, string expected) => Assert.Equal(expected, Functions.Meet(left, right));

    [Fact]
    public async Task It_may_be_awaited() => Assert.Equal(2, await Functions.Half(4).Soon());

    [Fact]
    public void A_void_one_runs_on_the_callers_thread()
    {
        Thread? thread = null;
        Functions.Do(() => thread = Thread.CurrentThread);
        Assert.Same(Thread.CurrentThread, thread);
    }

    [Fact]
    public void Its_rules_exception_reaches_the_caller_and_stops_nothing()
    {
        Assert.Throws<PlannedException>(() => Functions.Do(() => throw new PlannedException()));
        Assert.Equal(1, Functions.Fib(1));
    }

    [Fact]
    public async Task A_call_that_fits_no_rule_fails()
    {
        Assert.Equal("Fib(-1)", Assert.Throws<UnmatchedCallException>(() => Functions.Fib(-1)).Call.ToString());
        Assert.Throws<UnmatchedCallException>(() => Functions.Do(null));
        Task<int> odd = Functions.Half(3);
        await Assert.ThrowsAsync<UnmatchedCallException>(odd.Soon);
    }

    private static partial class Functions
    {
        [Join] public static partial int Fib(int n);
        [Join] public static partial string Meet(object left, object right);
        [Join] public static partial Task<int> Half(int n);
        [Join] public static partial void Do(Action? action);

        [When("Fib((0 or 1) and n)")]
        private static int Small(int n) => n;

        [When("Fib(> 1 and n)")]
        private static int Large(int n) => Fib(n - 1) + Fib(n - 2);

        [When("Meet(_, _)")]
        private static string Anything() => "anything";

        [When("Meet(string, _)")]
        private static string TextFirst() => "text first";

        [When("Meet(string, string)")]
        private static string Texts() => "texts";

        [When("Half(n) when n % 2 == 0")]
        private static async Task<int> Halve(int n)
        {
            await Task.Yield();
            return n / 2;
        }

        [When("Do({ } action)")]
        private static void Invoke(Action action) => action();
    }
}
