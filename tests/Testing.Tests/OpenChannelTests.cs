namespace JoinGen.Testing.Tests;

public sealed partial class OpenChannelTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Open_forks_taken_one_at_a_time_deadlock_and_taken_together_do_not(bool reduce)
    {
        static Func<Scenario, Task> Dinner(bool isMended) => async scenario =>
        {
            JoinChannel[] forks = [new("Fork"), new("Fork")];
            Philosopher[] seated = [new(forks[0], forks[1]), new(forks[1], forks[0])];
            Array.ForEach(forks, fork => fork.Send());
            using IDisposable first = Joins.Attach(seated[0]), second = Joins.Attach(seated[1]);
            await scenario.All(2, async place =>
            {
                await (isMended ? seated[place].TakeBoth() : seated[place].TakeLeft());
                await (isMended ? default : seated[place].TakeRight());
                Array.ForEach(forks, fork => fork.Send());
            });
            scenario.Observe(forks.Sum(fork => Joins.Of(fork).Pending().Count));
        };

        var options = new ExplorerOptions { Reduce = reduce };
        ExplorationFailure failure = Assert.IsType<ExplorationFailure>(Explorer.Explore(Dinner(isMended: false), options).Failure);

        Assert.Equal(FailureKind.Deadlock, failure.Kind);
        Assert.Contains("TakeRight()", failure.Trace, StringComparison.Ordinal);
        Assert.Equal(FailureKind.Deadlock, Explorer.Replay(failure.Schedule, Dinner(isMended: false), options).Failure?.Kind);
        Assert.Equal(["2"], Explorer.Explore(Dinner(isMended: true), options).CompleteOutcomes());
    }

    [Theory]
    [InlineData("attach", true)]
    [InlineData("attach", false)]
    [InlineData("detach", true)]
    [InlineData("detach", false)]
    [InlineData("close", true)]
    [InlineData("close", false)]
    public void A_better_rule_that_comes_or_goes_during_a_call_gives_both_outcomes(string change, bool reduce)
    {
        async Task Race(Scenario scenario)
        {
            var ask = new JoinChannel<int, string>();
            var better = new Zero(ask);
            using IDisposable general = Joins.Attach(new Any(ask));
            IDisposable? attached = change == "attach" ? null : Joins.Attach(better);
            await Task.WhenAll(
                scenario.Spawn(async () => scenario.Observe(await ask.CallAsync(0))),
                change == "close" ? scenario.Spawn(async () => await Joins.Of(better).CloseAsync())
                : scenario.Do(attached is null ? () => Joins.Attach(better) : attached.Dispose));
        }

        Assert.Equal(["any", "zero"], Explorer.Explore(Race, new ExplorerOptions { Reduce = reduce }).CompleteOutcomes().Order());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Attaching_that_races_with_a_send_gives_both_outcomes(bool reduce)
    {
        static async Task Race(Scenario scenario)
        {
            var news = new JoinChannel<int>();
            using IDisposable general = Joins.Attach(new Reader(news, scenario));
            await Task.WhenAll(scenario.Do(() => news.Send(0)), scenario.Do(() => Joins.Attach(new ZeroReader(news, scenario))));
        }

        Assert.Equal(["any", "zero"], Explorer.Explore(Race, new ExplorerOptions { Reduce = reduce }).CompleteOutcomes().Order());
    }

    private sealed partial class Philosopher(JoinChannel left, JoinChannel right)
    {
        [Join] public partial ValueTask TakeLeft();
        [Join] public partial ValueTask TakeRight();
        [Join] public partial ValueTask TakeBoth();

        [When("left() & TakeLeft()"), When("right() & TakeRight()"), When("left() & right() & TakeBoth()")]
        private static void Take() { }
    }

    private sealed partial class Any(JoinChannel<int, string> ask)
    {
        [When("ask(_)")] private static string Answer() => "any";
    }

    private sealed partial class Zero(JoinChannel<int, string> ask)
    {
        [When("ask(0)")] private static string Answer() => "zero";
    }

    private sealed partial class Reader(JoinChannel<int> news, Scenario scenario)
    {
        [When("news(_)")] private void Read() => scenario.Observe("any");
    }

    private sealed partial class ZeroReader(JoinChannel<int> news, Scenario scenario)
    {
        [When("news(0)")] private void Read() => scenario.Observe("zero");
    }
}
