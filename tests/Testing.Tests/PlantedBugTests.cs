namespace JoinGen.Testing.Tests;

/// <summary>Each bug is found, shrunk and replayed, and its mended twin is cleared as complete.</summary>
public sealed partial class PlantedBugTests
{
    [Fact]
    public void Forks_taken_one_at_a_time()
    {
        static Func<Scenario, Task> Dinner(bool isMended) => scenario =>
        {
            var table = new Table(3);
            return scenario.All(3, async left =>
            {
                int right = (left + 1) % 3;
                await (isMended ? table.TakeBoth(left, right) : table.Take(left));
                await (isMended ? default : table.Take(right));
                table.Fork(left);
                table.Fork(right);
            });
        };

        ExplorationFailure failure = Check(Dinner, FailureKind.Deadlock, mostSwitches: 5, "calls Table.Take(1), and waits", "One lacks Fork(place) where place = 1", "Still waiting: scenario, task 1, task 2, task 3");
        Assert.StartsWith("sequenceDiagram\n    participant p0 as scenario\n", failure.ToMermaid(), StringComparison.Ordinal);
        Assert.Contains(": Take(1), and waits\n", failure.ToMermaid(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_lost_wake_up() => Check(
        isMended => scenario =>
        {
            var signal = new Signal();
            return Task.WhenAll(scenario.Spawn(() => signal.Wait()), scenario.Do(isMended ? signal.Set : signal.Pulse));
        },
        FailureKind.Deadlock,
        mostSwitches: 4,
        "Signal.Pulse()",
        "Wait() is waiting");

    [Fact]
    public void Check_then_act_across_two_calls() => Check(
        isMended => async scenario =>
        {
            var account = new Account(10);
            await scenario.All(2, async _ =>
            {
                if (isMended)
                {
                    await account.TryWithdraw(8);
                }
                else if (account.Read() >= 8)
                {
                    await account.Withdraw(8);
                }
            });
            Assert.Equal(2, account.Read());
        },
        FailureKind.Exception,
        mostSwitches: 5,
        "runs OnWithdraw on Balance(2) & Withdraw(8)",
        "scenario threw EqualException");

    [Fact]
    public void A_timeout_racing_with_a_payment() => Check(
        isMended => async scenario =>
        {
            var till = new Till(isMended);
            till.Placed(1);
            await scenario.Spawn(() => till.Pay(1));
        },
        FailureKind.Deadlock,
        mostSwitches: 4,
        "reaches 00:15:00",
        "Ship lacks Placed(id) where id = 1");

    [Fact]
    public void A_cancellation_racing_with_a_reply() => Check(
        isMended => async scenario =>
        {
            var queue = new Queue();
            using var cancellation = new CancellationTokenSource();
            int taken = 0;
            Task consumer = scenario.Spawn(async () =>
            {
                try
                {
                    int item = await queue.Take(cancellation.Token);

                    // The bug: a reply that came is thrown away because the token has been cancelled since.
                    taken += isMended || !cancellation.IsCancellationRequested ? item : 0;
                }
                catch (OperationCanceledException)
                {
                    scenario.Observe("cancelled");
                }
            });
            await Task.WhenAll(consumer, scenario.Do(() => queue.Put(1)), scenario.Do(cancellation.Cancel));
            Assert.Equal(1, taken + Joins.Of(queue).Pending().Count);
        },
        FailureKind.Exception,
        mostSwitches: 6,
        "runs Pass on Put(1) & Take()");

    [Fact]
    public void A_state_message_lost_on_one_path() => Check(
        isMended => scenario =>
        {
            var seats = new Seats(isMended);
            return scenario.All(2, async _ => await seats.Book(1 + scenario.Choose(2)));
        },
        FailureKind.Deadlock,
        mostSwitches: 3,
        "chooses 1 of 0 to 1",
        "OnBook lacks Free(free)");

    [Fact]
    public void A_livelock() => Check(
        isMended => async scenario =>
        {
            var corridor = new Corridor(isMended);
            await scenario.Do(() => corridor.Left(0));
        },
        FailureKind.StepLimit,
        mostSwitches: 80,
        "rule StepRight",
        "...");

    private static ExplorationFailure Check(Func<bool, Func<Scenario, Task>> scenario, FailureKind kind, int mostSwitches, params string[] tells)
    {
        var options = new ExplorerOptions { OutsideWorkTimeout = TimeSpan.Zero, MaxSteps = 400 };
        Exploration broken = Explorer.Explore(scenario(false), options);

        ExplorationFailure failure = Assert.Throws<ExplorationFailedException>(broken.ThrowIfFailed).Failure;
        Assert.True(failure.Kind == kind && !broken.IsComplete && tells.All(failure.Trace.Contains), failure.Trace);
        string[] actors = [.. failure.Trace.Split('\n').Where(line => line.Length > 5 && line[4] == '.').Select(line => line[6..].Split("  ")[0])];
        Assert.True(actors.Zip(actors.Skip(1)).Count(pair => pair.First != pair.Second) <= mostSwitches, failure.Trace);
        Assert.Equal(failure.Trace, Explorer.Replay(failure.Schedule, scenario(false), options).Failure?.Trace);
        Assert.NotEmpty(Explorer.Explore(scenario(true), options).CompleteOutcomes());
        return failure;
    }

    private sealed partial class Signal
    {
        [Join] public partial void Pulse();
        [Join] public partial void Set();
        [Join] public partial Task Wait();

        [When("Wait() & Pulse()"), When("Wait() & ?Set()")] private void Wake() { }
        [When("Pulse()")] private void Forget() { }
    }

    private sealed partial class Till(bool remembersExpiry)
    {
        [Join] public partial void Placed(int id);
        [Join] public partial Task<bool> Pay(int id);
        [Join] private partial void Expired(int id);

        [When("Placed(id) & Pay(id)")] private bool Ship() => true;
        [When("Expired(id) & Pay(id)")] private bool Refuse() => false;

        [When("Placed(id) after 15m")]
        private void Expire(int id)
        {
            if (remembersExpiry)
            {
                Expired(id);
            }
        }
    }

    private sealed partial class Seats
    {
        private readonly bool isMended;

        public Seats(bool isMended)
        {
            this.isMended = isMended;
            Free(1);
        }

        [Join] public partial ValueTask<bool> Book(int wanted);
        [Join(State = true)] private partial void Free(int free);

        [When("Free(free) & Book(wanted)")]
        private bool OnBook(int free, int wanted)
        {
            if (wanted <= free || isMended)
            {
                Free(wanted <= free ? free - wanted : free);
            }

            return wanted <= free;
        }
    }

    private sealed partial class Corridor(bool givesWay)
    {
        [Join] public partial void Left(int tries);
        [Join] public partial void Right(int tries);

        [When("Left(tries)")] private void StepRight(int tries) => Right(givesWay ? tries + 1 : tries);
        [When("Right(< 3 and tries)")] private void StepLeft(int tries) => Left(tries);
    }
}
