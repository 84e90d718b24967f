namespace JoinGen.Runtime.Tests.Running;

public sealed class PlacementTests
{
    private readonly Probe probe = new();

    [Fact]
    public Task A_waiting_caller_that_completes_the_match_runs_the_rule() => Threads.Start(() =>
    {
        probe.Ticket(1);
        probe.Ticket(2);
        Assert.Same(Thread.CurrentThread, probe.Block(() => Thread.CurrentThread));
        Assert.Same(Thread.CurrentThread, probe.BlockJoined(() => Thread.CurrentThread));
        Assert.Same(Thread.CurrentThread, probe.Call(() => Thread.CurrentThread).Result);
        Assert.Same(Thread.CurrentThread, probe.CallJoined(() => Thread.CurrentThread).Result);
    });

    [Fact]
    public async Task A_one_way_call_sends_the_rule_to_the_pool_without_its_async_locals()
    {
        var local = new AsyncLocal<string>();
        var seen = new (bool OnPool, string? Local)[3];
        object Note(int i) => seen[i] = (Thread.CurrentThread.IsThreadPoolThread, local.Value);

        await Threads.Start(() =>
        {
            local.Value = "sender";
            probe.Post(() => Note(0));
            probe.PostJoined(() => Note(1));
            local.Value = null!;
            _ = probe.CallJoined(() => Note(2));
            local.Value = "sender";
            probe.Ticket(1);
            probe.Ticket(2);
        });
        await probe.Idle();
        Assert.All(seen, entry => Assert.Equal((true, null), entry));
    }

    [Fact]
    public async Task An_async_local_that_a_rule_sets_on_the_pool_does_not_reach_the_next_rule()
    {
        var local = new AsyncLocal<string>();
        string? seen = "not run";
        probe.Post(() =>
        {
            local.Value = "first";
            probe.Post(() => seen = local.Value);
        });
        await probe.Idle();
        Assert.Null(seen);
    }

    [Fact]
    public void A_rule_inside_a_call_sees_the_callers_async_locals()
    {
        var local = new AsyncLocal<string> { Value = "caller" };
        Assert.Equal("caller", probe.Block(() => local.Value));
    }

    [Fact]
    public async Task Rules_run_in_parallel_and_outside_every_lock_and_no_sender_waits_for_them()
    {
        Gate first = new(), second = new();
        probe.PostJoined(first.Pass);
        probe.PostJoined(second.Pass);
        probe.Ticket(1);
        probe.Ticket(2);
        await Task.WhenAll(first.Reached, second.Reached);

        probe.Ticket(3);
        Assert.Equal(["Ticket(3)"], probe.Pending());
        first.Open();
        second.Open();
        await probe.Idle();
    }

    [Fact]
    public Task An_inline_rule_runs_on_the_thread_that_completed_the_match() => Threads.Start(() =>
    {
        List<Thread> threads = [];
        probe.PostInline(() => threads.Add(Thread.CurrentThread));
        probe.PostJoinedInline(() => threads.Add(Thread.CurrentThread));
        probe.Ticket(1);
        Assert.Equal([Thread.CurrentThread, Thread.CurrentThread], threads);
    });

    [Fact]
    public async Task A_rule_whose_caller_blocks_a_pool_thread_runs_on_that_thread()
    {
        Task<bool> ranThere = Task.Run(() => probe.BlockJoined(() => Thread.CurrentThread) == Thread.CurrentThread);
        Waiting.Until(() => probe.Pending().Length == 1);
        probe.Ticket(1);
        Assert.True(await ranThere.Soon());
    }

    [Fact]
    public async Task An_inline_rule_deep_in_a_chain_may_block_on_a_rule_that_it_started()
    {
        object? Descend(int depth)
        {
            probe.PostInline(() => probe.Ticket(depth));
            object? result = probe.BlockJoined(() => depth);
            if (depth < 40)
            {
                probe.PostInline(() => Descend(depth + 1));
            }

            return result;
        }

        Assert.Equal(0, await Threads.Start(() => Descend(0)));
        await probe.Idle();
        Assert.Empty(probe.Pending());
    }

    [Theory]
    [InlineData("match")]
    [InlineData("cancel")]
    [InlineData("close")]
    public async Task A_waiting_callers_continuation_never_runs_inside_another_call(string cause)
    {
        var buffer = new Buffer<int>();
        using var source = new CancellationTokenSource();
        async Task<Thread> ResumesOn()
        {
            try
            {
                await buffer.TakeAsync(source.Token).ConfigureAwait(false);
            }
            catch (Exception) when (cause != "match")
            {
            }

            return Thread.CurrentThread;
        }

        Action wake = cause switch
        {
            "match" => () => buffer.Put(1),
            "cancel" => source.Cancel,
            _ => () => Joins.Of(buffer).CloseAsync(),
        };
        Task<Thread> resumed = ResumesOn();
        await Threads.Start(wake);
        Assert.True((await resumed.Soon()).IsThreadPoolThread);
    }

    [Fact]
    public async Task An_async_rule_starts_with_no_synchronization_context_and_the_caller_keeps_its_own()
    {
        using var ui = new UiThread();
        List<SynchronizationContext?> seen = [];
        await ui.Run(() =>
        {
            probe.CallAsync(_ =>
            {
                seen.Add(SynchronizationContext.Current);
                return Task.FromResult<object?>(null);
            });
            probe.PostInlineAsync(() =>
            {
                seen.Add(SynchronizationContext.Current);
                return Task.CompletedTask;
            });
            seen.Add(SynchronizationContext.Current);
            return true;
        });
        Assert.Equal([null, null, ui], seen);
    }

    [Fact]
    public async Task An_async_rule_does_not_come_back_to_its_callers_task_scheduler()
    {
        var scheduler = new ManualScheduler();
        Task<Task<object?>> call = new TaskFactory(scheduler).StartNew(() => probe.CallAsync(async _ =>
        {
            await Task.Yield();
            return TaskScheduler.Current;
        }));
        scheduler.RunAll();
        Assert.Same(TaskScheduler.Default, await call.Unwrap().Soon());
    }

    [Fact]
    public async Task A_waiting_caller_resumes_in_its_own_context()
    {
        using var ui = new UiThread();
        var buffer = new Buffer<int>();
        Task<Thread> resumed = await ui.Run(async () =>
        {
            await buffer.TakeAsync();
            return Thread.CurrentThread;
        });
        buffer.Put(1);
        Assert.Same(ui.Thread, await resumed.Soon());
    }
}
