namespace JoinGen.Runtime.Tests.Stress;

/// <summary>Every third firing divides by zero.</summary>
public sealed partial class ThrowingRuleTests
{
    private interface IDivider
    {
        void Feed(int n);

        ValueTask<int> Ask(int n);
    }

    [Theory]
    [InlineData("one atom", null)]
    [InlineData("dataless", null)]
    [InlineData("keyed", null)]
    [InlineData("state", "Total(2000)")]
    [InlineData("general", "Total(2000)")]
    public async Task Each_failure_reaches_its_caller_and_OnError_once(string shape, string? left)
    {
        const int Calls = 3000;
        var log = new ErrorLog();
        IDivider join = shape switch
        {
            "one atom" => new OneAtom(log.Options),
            "dataless" => new Dataless(log.Options),
            "keyed" => new Keyed(log.Options),
            "state" => new State(log.Options),
            _ => new General(log.Options),
        };
        var calls = new Task<int>[Calls];
        void Serve(int first)
        {
            for (int n = first; n < Calls; n += 2)
            {
                calls[n] = join.Ask(n).AsTask();
                join.Feed(n ^ 1);
            }
        }

        await Task.WhenAll(Threads.Start(() => Serve(0)), Threads.Start(() => Serve(1)));
        await Assert.ThrowsAsync<DivideByZeroException>(Task.WhenAll(calls).Soon);
        await join.Idle();

        Assert.Equal(Calls / 3, log.Failures.Count);
        Assert.True(log.Failures.Select(failure => failure.Exception).ToHashSet().SetEquals(calls.Where(call => call.IsFaulted).Select(call => call.Exception!.InnerException!)));
        Assert.Equal(2 * Calls / 3, calls.Count(call => call.IsCompletedSuccessfully));
        Assert.Equal(left, join.Pending().SingleOrDefault());
    }

    [Fact]
    public async Task OnError_gets_the_message_of_each_failed_one_way_call()
    {
        const int Calls = 3000;
        var log = new ErrorLog();
        var join = new State(log.Options);
        await Task.Run(() => Parallel.For(0, Calls, join.Post)).Soon();
        await join.Idle();

        IEnumerable<PendingMessage> failed = log.Failures.SelectMany(failure => failure.Messages).Where(message => message.Channel == "Post");
        Assert.Equal(Enumerable.Range(0, Calls / 3).Select(n => 3 * n), failed.Select(message => (int)message.Arguments[0]!).Order());
        Assert.Equal(["Total(2000)"], join.Pending());
    }

    private sealed partial class OneAtom(JoinOptions options) : IDivider
    {
        [Join] public partial void Feed(int n);
        [Join] public partial ValueTask<int> Ask(int n);

        [When("Feed(_)")]
        private void Drop() { }

        [When("Ask(n)")]
        private int Divide(int n) => 2 / (n % 3);
    }

    private sealed partial class Dataless(JoinOptions options) : IDivider
    {
        private int fired;

        public void Feed(int n) => Release();

        public ValueTask<int> Ask(int n) => Acquire();

        [Join] private partial void Release();
        [Join] private partial ValueTask<int> Acquire();

        [When("Release() & Acquire()")]
        private int Divide() => 2 / (Interlocked.Increment(ref fired) % 3);
    }

    private sealed partial class Keyed(JoinOptions options) : IDivider
    {
        [Join] public partial void Feed(int n);
        [Join] public partial ValueTask<int> Ask(int n);

        [When("Feed(n) & Ask(n)")]
        private int Divide(int n) => 2 / (n % 3);
    }

    private sealed partial class State : IDivider
    {
        private readonly JoinOptions options;

        public State(JoinOptions options)
        {
            this.options = options;
            Total(0);
        }

        [Join(State = true)] private partial void Total(int total);
        [Join] public partial void Feed(int n);
        [Join] public partial void Post(int n);
        [Join] public partial ValueTask<int> Ask(int n);

        [When("Total(total) & Feed(_)")]
        private void Keep(int total) => Total(total);

        [When("Total(total) & Post(n)")]
        private void Add(int total, int n) => Total(total + (n % 3 / (n % 3)));

        [When("Total(total) & Ask(n)")]
        private int Divide(int total, int n)
        {
            Total(total + (n % 3 / (n % 3)));
            return total;
        }
    }

    private sealed partial class General : IDivider
    {
        private readonly JoinOptions options;

        public General(JoinOptions options)
        {
            this.options = options;
            Total(0);
        }

        [Join(State = true)] private partial void Total(int total);
        [Join] public partial void Feed(int n);
        [Join] public partial ValueTask<int> Ask(int n);

        [When("Total(total) & Feed(_) & Ask(n)")]
        private async Task<int> Divide(int total, int n)
        {
            await Task.Yield();
            Total(total + (n % 3 / (n % 3)));
            return total;
        }
    }
}
