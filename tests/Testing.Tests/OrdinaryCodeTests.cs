using System.Threading.Channels;

namespace JoinGen.Testing.Tests;

/// <summary>Async code that knows nothing of the explorer runs under its control, or the result says why not.</summary>
public sealed partial class OrdinaryCodeTests
{
    [Theory]
    [InlineData("yield")]
    [InlineData("no context")]
    [InlineData("delay")]
    [InlineData("delay, no context")]
    [InlineData("run")]
    [InlineData("pool")]
    public void A_lost_update_in_a_fake_is_found_across(string pause) => Assert.Equal(
        ["1", "2"],
        Explorer.Explore(async scenario =>
        {
            int count = 0;
            var caller = new Caller(async () =>
            {
                int seen = count;
                await PauseAsync(pause);
                count = seen + 1;
            });
            await Task.WhenAll(scenario.Spawn(caller.RunAsync), scenario.Spawn(caller.RunAsync));
            scenario.Observe(count);
        }).CompleteOutcomes());

    [Theory]
    [InlineData("semaphores")]
    [InlineData("locks")]
    [InlineData("monitors")]
    public void Two_locks_taken_in_opposite_orders_deadlock_and_in_one_order_do_not(string kind)
    {
        Func<Scenario, Task> Locking(bool isMended) => scenario =>
        {
            SemaphoreSlim[] semaphores = [new(1), new(1)];
            Lock[] locks = [new(), new()];
            return scenario.All(2, async task =>
            {
                int first = isMended ? 0 : task;
                if (kind == "semaphores")
                {
                    await semaphores[first].WaitAsync().ConfigureAwait(false);
                    await Task.Yield();
                    await semaphores[1 - first].WaitAsync().ConfigureAwait(false);
                    Array.ForEach(semaphores, semaphore => semaphore.Release());
                }
                else if (kind == "locks")
                {
                    using Lock.Scope outer = locks[first].EnterScope();
                    new Queue().Put(0);
                    using Lock.Scope inner = locks[1 - first].EnterScope();
                }
                else
                {
                    lock (semaphores[first])
                    {
                        new Queue().Put(0);
                        lock (semaphores[1 - first])
                        {
                            scenario.Observe("in");
                        }
                    }
                }
            });
        };

        ExplorationFailure? failure = Explorer.Explore(Locking(isMended: false)).Failure;

        Assert.True(failure?.Kind == FailureKind.Deadlock, failure?.Trace);
        Assert.Equal(failure!.Trace, Explorer.Replay(failure.Schedule, Locking(isMended: false)).Failure?.Trace);
        Assert.Single(Explorer.Explore(Locking(isMended: true)).CompleteOutcomes());
    }

    [Fact]
    public void A_channel_gives_each_order_of_its_writers() => Assert.Equal(
        ["0, 1", "1, 0"],
        Explorer.Explore(async scenario =>
        {
            Channel<int> channel = Channel.CreateBounded<int>(1);
            Task reader = Task.Run(async () =>
            {
                await foreach (int item in channel.Reader.ReadAllAsync().ConfigureAwait(false))
                {
                    scenario.Observe(item);
                }
            });
            await scenario.All(2, async task => await channel.Writer.WriteAsync(task).ConfigureAwait(false));
            channel.Writer.Complete();
            await reader;
        }).CompleteOutcomes());

    [Fact]
    public void A_blocking_wait_for_a_task_lets_that_task_run() => Assert.Equal(
        ["7"],
        Explorer.Explore(scenario =>
        {
            var source = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
            return Task.WhenAll(scenario.Do(() => scenario.Observe(source.Task.Result)), scenario.Do(() => source.SetResult(7)));
        }).CompleteOutcomes());

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Either_task_may_be_the_first_that_WhenAny_sees(bool spawns) => Assert.Equal(
        ["0", "1"],
        Explorer.Explore(async scenario =>
        {
            Task Start() => spawns ? scenario.Spawn(() => Task.CompletedTask) : Task.Run(() => { });
            Task[] tasks = [Start(), Start()];
            scenario.Observe(Array.IndexOf(tasks, await Task.WhenAny(tasks)));
        }).CompleteOutcomes());

    [Theory]
    [InlineData("WaitAsync")]
    [InlineData("CancelAfter")]
    [InlineData("Clock")]
    public void A_timeout_is_tried(string how) => Assert.Equal(
        ["got 1", "late"],
        Explorer.Explore(async scenario =>
        {
            var queue = new Queue();
            TimeSpan patience = TimeSpan.FromSeconds(5);
            using CancellationTokenSource source = how == "Clock" ? new(patience, scenario.Clock) : new();
            source.CancelAfter(how == "WaitAsync" ? Timeout.InfiniteTimeSpan : patience);
            Task producer = scenario.Do(() => queue.Put(1));
            Task<int> taking = how == "WaitAsync" ? queue.TakeTask().WaitAsync(patience) : queue.Take(source.Token).AsTask();
            scenario.Observe(await Record.ExceptionAsync(() => taking) is null ? $"got {await taking}" : "late");
            await producer;
        }).CompleteOutcomes());

    [Fact]
    public void A_semaphores_timeout_is_tried_and_costs_no_permit() => Assert.Equal(
        ["False 1", "True 0"],
        Explorer.Explore(async scenario =>
        {
            using var semaphore = new SemaphoreSlim(0);
            Task releaser = scenario.Do(() => semaphore.Release());
            bool hasEntered = await semaphore.WaitAsync(TimeSpan.FromSeconds(5));
            await releaser;
            scenario.Observe($"{hasEntered} {semaphore.CurrentCount}");
        }).CompleteOutcomes());

    [Fact]
    public void The_clock_moves_with_its_timers_and_equal_ones_go_off_in_either_order() => Assert.Equal(
        ["0 at 3600, 1 at 3600", "1 at 3600, 0 at 3600"],
        Explorer.Explore(async scenario =>
        {
            DateTimeOffset start = scenario.Clock.GetUtcNow();
            async Task SleepAsync(int task)
            {
                await Task.Delay(TimeSpan.FromHours(1), scenario.Clock);
                scenario.Observe($"{task} at {(scenario.Clock.GetUtcNow() - start).TotalSeconds}");
            }

            await Task.WhenAll(SleepAsync(0), SleepAsync(1));
        }).CompleteOutcomes());

    [Fact]
    public void A_real_timer_is_named_and_is_never_a_deadlock()
    {
        Exploration unused = Explorer.Explore(scenario =>
        {
            using var source = new CancellationTokenSource(TimeSpan.FromHours(1));
            return Task.CompletedTask;
        });
        Exploration awaited = Explorer.Explore(_ => Task.Delay(TimeSpan.FromHours(1), TimeProvider.System));

        Assert.Equal((false, null), (unused.IsComplete, unused.Failure));
        Assert.Contains("new CancellationTokenSource in OrdinaryCodeTests", unused.IncompleteReason);
        Assert.Equal(FailureKind.Uncontrolled, awaited.Failure?.Kind);
        Assert.Contains("Task.Delay in OrdinaryCodeTests", awaited.Failure?.Trace);
        Assert.Contains("scenario.Clock", awaited.Failure?.Trace);
    }

    [Fact]
    public void A_thread_is_named_even_if_it_does_no_harm() => Assert.Contains(
        "Thread.Start",
        Explorer.Explore(scenario => scenario.Do(() => new Thread(() => { }).Start())).IncompleteReason);

    [Fact]
    public void Two_locks_in_one_step_are_named()
    {
        Lock gate = new();
        Task SellAsync()
        {
            lock (gate)
            {
            }

            lock (gate)
            {
                return Task.CompletedTask;
            }
        }

        Exploration result = Explorer.Explore(scenario => Task.WhenAll(scenario.Spawn(SellAsync), scenario.Spawn(SellAsync)));
        Assert.Null(result.Failure);
        Assert.Contains("OrdinaryCodeTests.Two_locks_in_one_step_are_named takes a lock twice", result.IncompleteReason);
    }

    [Fact]
    public void A_join_object_from_outside_is_named()
    {
        var queue = new Queue();
        queue.Put(0);
        Exploration result = Explorer.Explore(scenario => scenario.Do(() => queue.Put(1)));
        Assert.Contains("a Queue that was first called outside", result.IncompleteReason);
    }

    [Fact]
    public void Waiting_for_the_network_is_no_deadlock()
    {
        using var listener = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();

        ExplorationFailure? failure = Explorer.Explore(async _ => (await listener.AcceptSocketAsync()).Dispose()).Failure;

        Assert.Equal(FailureKind.Uncontrolled, failure?.Kind);
        Assert.Contains("TcpListener.AcceptSocketAsync", failure?.Trace);
    }

    [Fact]
    public void Nor_is_waiting_for_it_behind_an_interface()
    {
        static async Task UseAsync(IAsyncDisposable server) => await server.DisposeAsync();

        using var listener = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();

        ExplorationFailure? failure = Explorer.Explore(_ => UseAsync(new Server(listener)), new() { OutsideWorkTimeout = TimeSpan.Zero }).Failure;

        Assert.Equal(FailureKind.Uncontrolled, failure?.Kind);
        Assert.Contains("TcpListener.AcceptSocketAsync", failure?.Trace);
    }

    [Fact]
    public async Task Outside_a_scenario_the_intercepted_calls_are_the_real_ones()
    {
        using var source = new CancellationTokenSource();
        source.CancelAfter(1);

        await Assert.ThrowsAsync<TaskCanceledException>(() => Task.Delay(Timeout.Infinite, source.Token));
        await Assert.ThrowsAsync<TimeoutException>(() => new TaskCompletionSource<int>().Task.WaitAsync(TimeSpan.FromMilliseconds(1)));
        Assert.True(await Task.Run(() => Thread.CurrentThread.IsThreadPoolThread && TaskScheduler.Current == TaskScheduler.Default));
        Assert.Equal("millisecondsDelay", Assert.Throws<ArgumentOutOfRangeException>(() => { _ = Task.Delay(-2); }).ParamName);
    }

    private static async Task PauseAsync(string how)
    {
        static async Task YieldAsync() => await Task.Yield();

        Task pause = how switch
        {
            "delay" or "delay, no context" => Task.Delay(1000),
            "run" => Task.Run(() => { }),
            "pool" => Task.Factory.StartNew(() => { }, CancellationToken.None, TaskCreationOptions.None, TaskScheduler.Default),
            _ => YieldAsync(),
        };
        await pause.ConfigureAwait(continueOnCapturedContext: !how.EndsWith("no context", StringComparison.Ordinal));
    }

    private sealed class Server(System.Net.Sockets.TcpListener listener) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() => (await listener.AcceptSocketAsync()).Dispose();
    }

    private sealed partial class Caller(Func<Task> fake)
    {
        [Join] public partial Task RunAsync();

        [When("RunAsync()")] private Task Run() => fake();
    }
}
