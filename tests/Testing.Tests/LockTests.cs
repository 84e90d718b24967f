namespace JoinGen.Testing.Tests;

/// <summary>In the test project, other tasks may run before each lock on an object.</summary>
public sealed partial class LockTests
{
    private static readonly object StaticGate = new();
    private static object? madeOnce;

    [Fact]
    public void Two_locks_in_opposite_orders_are_a_deadlock_that_replays()
    {
        static Task RunAsync(Scenario scenario)
        {
            object first = new();
            object second = new();
            return Task.WhenAll(scenario.Do(() => Nest(first, second)), scenario.Do(() => Nest(second, first)));
        }

        ExplorationFailure? failure = Explorer.Explore(RunAsync).Failure;

        Assert.Equal(FailureKind.Deadlock, failure?.Kind);
        Assert.Contains("takes a lock in LockTests.Nest", failure!.Trace);
        Assert.Contains("waits for that lock", failure.Trace);
        Assert.Equal(failure.Trace, Explorer.Replay(failure.Schedule, RunAsync).Failure?.Trace);
    }

    [Fact]
    public void A_finally_block_that_wants_a_held_lock_does_not_keep_its_thread()
    {
        int entered = 0;
        int left = 0;
        ExplorationFailure? failure = Explorer.Explore(scenario =>
        {
            object first = new();
            object second = new();
            void Transfer(object from, object to)
            {
                entered++;
                try
                {
                    Nest(from, to);
                }
                finally
                {
                    try
                    {
                        Nest(to, to);
                    }
                    finally
                    {
                        left++;
                    }
                }
            }

            return Task.WhenAll(scenario.Do(() => Transfer(first, second)), scenario.Do(() => Transfer(second, first)));
        }).Failure;

        Assert.Equal((FailureKind.Deadlock, entered), (failure?.Kind, left));
    }

    [Fact]
    public void Two_locks_in_one_order_are_complete() => Assert.Single(Explorer.Explore(scenario =>
    {
        object first = new();
        object second = new();
        return Task.WhenAll(scenario.Do(() => Nest(first, second)), scenario.Do(() => Nest(first, second)), scenario.Do(() => Nest(first, first)));
    }).CompleteOutcomes());

    [Theory]
    [InlineData("one lock", "0")]
    [InlineData("separate locks", "-1", "0")]
    [InlineData("check outside", "-1", "0")]
    public void A_check_and_an_act_can_be_parted_where_a_lock_is_taken(string style, params string[] stocks) => Assert.Equal(
        stocks,
        Explorer.Explore(async scenario =>
        {
            object gate = new();
            int stock = 1;
            T Locked<T>(Func<T> work)
            {
                lock (gate)
                {
                    return work();
                }
            }

            int Sell() => style switch
            {
                "one lock" => Locked(() => stock > 0 ? stock-- : 0),
                "separate locks" => Locked(() => stock > 0) ? Locked(() => stock--) : 0,
                _ => stock > 0 ? Locked(() => stock--) : 0,
            };

            await Task.WhenAll(scenario.Do(() => Sell()), scenario.Do(() => Sell()));
            scenario.Observe(stock);
        }).CompleteOutcomes());

    [Fact]
    public void TryEnter_may_fail_while_another_task_is_inside() => Assert.Equal(
        ["False", "True"],
        Explorer.Explore(scenario =>
        {
            object gate = new();
            return Task.WhenAll(scenario.Do(() => Nest(gate, new object())), scenario.Do(() =>
            {
                bool isTaken = Monitor.TryEnter(gate);
                if (isTaken)
                {
                    Monitor.Exit(gate);
                }

                scenario.Observe(isTaken);
            }));
        }).CompleteOutcomes());

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, FailureKind.Deadlock)]
    public void A_pulse_is_lost_unless_the_waiter_checks_first(bool checks, FailureKind? expected) => Assert.Equal(
        expected,
        Explorer.Explore(scenario =>
        {
            object gate = new();
            bool isReady = false;
            return Task.WhenAll(
                scenario.Do(() =>
                {
                    lock (gate)
                    {
                        _ = (checks && isReady) || Monitor.Wait(gate);
                    }
                }),
                scenario.Do(() =>
                {
                    lock (gate)
                    {
                        isReady = true;
                        Monitor.Pulse(gate);
                    }
                }));
        }).Failure?.Kind);

    [Fact]
    public void A_lock_that_only_the_first_run_takes_does_no_harm() => Assert.Single(Explorer.Explore(scenario => scenario.All(2, _ =>
    {
        if (madeOnce is null)
        {
            lock (StaticGate)
            {
                madeOnce = new object();
            }
        }

        return Task.CompletedTask;
    })).CompleteOutcomes());

    [Fact]
    public void Locks_that_never_repeat_leave_the_search_incomplete()
    {
        int runs = 0;
        Exploration result = Explorer.Explore(scenario => scenario.Do(() => Nest(StaticGate, runs++ % 2 == 0 ? StaticGate : new object())));

        Assert.Null(result.Failure);
        Assert.Contains("could not be stopped at its locks", result.IncompleteReason);
    }

    [Fact]
    public void A_lock_in_a_guard_or_in_the_text_of_an_argument_is_no_step()
    {
        ExplorationFailure? failure = Explorer.Explore(scenario =>
        {
            var shelf = new Shelf();
            return scenario.All(2, _ => shelf.TakeAsync(new Item()));
        }).Failure;

        Assert.Equal(FailureKind.Deadlock, failure?.Kind);
        Assert.DoesNotContain("takes a lock", failure!.Trace);
    }

    [Fact]
    public void Outside_a_scenario_a_lock_is_the_real_one()
    {
        object gate = new();
        bool isFreeElsewhere = true;
        var other = new Thread(() => isFreeElsewhere = Monitor.TryEnter(gate));
        lock (gate)
        {
            other.Start();
            other.Join();
        }

        Assert.False(isFreeElsewhere);
        Assert.Throws<SynchronizationLockException>(() => Monitor.Exit(gate));
        Assert.Throws<ArgumentNullException>(() => Nest(null!, gate));
    }

    private static void Nest(object outer, object inner)
    {
        lock (outer)
        {
            lock (inner)
            {
            }
        }
    }

    private sealed class Item
    {
        public bool IsWanted()
        {
            Nest(this, new object());
            return false;
        }

        public override string ToString() => $"item {IsWanted()}";
    }

    private sealed partial class Shelf
    {
        public Shelf() => Open();

        [Join] public partial Task TakeAsync(Item item);
        [Join] private partial void Open();

        [When("TakeAsync(item) & ?Open() when item.IsWanted()")] private static void Hand() { }
    }
}
