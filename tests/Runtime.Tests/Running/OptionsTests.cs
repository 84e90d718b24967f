namespace JoinGen.Runtime.Tests.Running;

public sealed partial class OptionsTests
{
    private readonly ManualScheduler scheduler = new();

    [Fact]
    public async Task Every_rule_runs_on_the_scheduler_even_an_inline_one_or_one_with_a_waiting_caller()
    {
        var probe = new Probe(scheduler.Options);
        List<TaskScheduler> seen = [];
        probe.Post(() => seen.Add(TaskScheduler.Current));
        probe.PostInline(() => seen.Add(TaskScheduler.Current));
        probe.Ticket(1);
        probe.Ticket(2);
        probe.PostJoinedInline(() => seen.Add(TaskScheduler.Current));
        Task<object?>[] calls = [probe.Call(() => TaskScheduler.Current), probe.CallJoined(() => TaskScheduler.Current)];
        Task idle = Joins.Of(probe).WhenIdleAsync();
        Assert.Empty(seen);
        Assert.False(idle.IsCompleted);

        scheduler.RunAll();
        await idle.Soon();
        Assert.Equal([scheduler, scheduler, scheduler], seen);
        Assert.Equal([scheduler, scheduler], await Task.WhenAll(calls).Soon());
    }

    [Fact]
    public async Task An_async_rule_stays_on_a_UI_thread_across_awaits()
    {
        using var ui = new UiThread();
        var probe = new Probe(new JoinOptions { Scheduler = await ui.Run(TaskScheduler.FromCurrentSynchronizationContext) });
        Assert.Same(ui.Thread, await probe.CallAsync(async _ =>
        {
            await Task.Yield();
            return Thread.CurrentThread;
        }).Soon());
        await probe.Idle();
    }

    [Fact]
    public async Task A_blocking_call_throws_on_the_UI_thread_and_works_from_any_other()
    {
        using var ui = new UiThread();
        var probe = new Probe(new JoinOptions { Scheduler = await ui.Run(TaskScheduler.FromCurrentSynchronizationContext) });
        probe.Ticket(1);
        InvalidOperationException exception = await Assert.ThrowsAsync<InvalidOperationException>(() => ui.Run(() => probe.BlockJoined(() => 1)));
        Assert.Contains("Probe.BlockJoined", exception.Message, StringComparison.Ordinal);
        Assert.Equal(["Ticket(1)"], probe.Pending());
        Assert.Same(ui.Thread, await Task.Run(() => probe.BlockJoined(() => Thread.CurrentThread)).Soon());
    }

    [Fact]
    public async Task A_blocking_call_from_a_rule_on_the_scheduler_throws()
    {
        var probe = new Probe(new JoinOptions { Scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler });
        await Assert.ThrowsAsync<InvalidOperationException>(() => probe.Call(() => probe.Block(() => 1)).Soon());
    }

    [Fact]
    public async Task A_scheduler_that_refuses_a_rule_fails_its_caller_or_faults_the_object()
    {
        var probe = new Probe(scheduler.Options);
        scheduler.Refuses = true;
        await Assert.ThrowsAsync<TaskSchedulerException>(() => probe.Call(() => 1).Soon());
        await probe.Idle();
        probe.Post(() => { });
        await Assert.ThrowsAsync<JoinFaultedException>(probe.Idle);
    }

    [Theory]
    [InlineData(typeof(InField))]
    [InlineData(typeof(InProperty))]
    [InlineData(typeof(InParameter))]
    public void The_options_hold_for_calls_made_in_the_constructor(Type type)
    {
        List<TaskScheduler> seen = [];
        Activator.CreateInstance(type, scheduler.Options, () => seen.Add(TaskScheduler.Current));
        Assert.Empty(seen);
        scheduler.RunAll();
        Assert.Equal([scheduler], seen);
    }

    [Fact]
    public async Task A_property_that_throws_leaves_no_lock_held_and_loses_no_message()
    {
        var join = new Unready();
        int accepted = await Threads.Start(() => new Action[] { join.A, join.B }.Count(send => Record.Exception(send) is null));
        Assert.Equal(accepted, (await Threads.Start(join.Pending)).Length + (2 * join.Fired));
    }

    private sealed partial class InField
    {
        private readonly JoinOptions options;

        public InField(JoinOptions options, Action body)
        {
            // A call made before the field is set must not fix the defaults for good.
            Ready();
            this.options = options;
            Post(body);
        }

        [Join] private partial void Ready();
        [Join] private partial void Post(Action body);

        [When("Ready() & Post(body)", Inline = true)]
        private void Run(Action body) => body();
    }

    private sealed partial class InProperty
    {
        public InProperty(JoinOptions options, Action body)
        {
            Options = options;
            Post(body);
        }

        private JoinOptions Options { get; }

        [Join] private partial void Post(Action body);

        [When("Post(body)", Inline = true)]
        private void Run(Action body) => body();
    }

    private sealed partial class InParameter(JoinOptions options)
    {
        public InParameter(JoinOptions options, Action body)
            : this(options) => Post(body);

        [Join] private partial void Post(Action body);

        [When("Post(body)", Inline = true)]
        private void Run(Action body) => body();
    }

    private sealed partial class Unready
    {
        public int Fired { get; private set; }

        private JoinOptions Options => throw new PlannedException();

        [Join] public partial void A();
        [Join] public partial void B();

        [When("A() & B()", Inline = true)]
        private void Run() => Fired++;
    }
}
