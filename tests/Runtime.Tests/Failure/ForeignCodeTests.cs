using System.Diagnostics.Metrics;

namespace JoinGen.Runtime.Tests.Failure;

/// <summary>Awaiters, threads, keys and listeners that misbehave.</summary>
public sealed partial class ForeignCodeTests
{
    private readonly Buffer<int> buffer = new();

    [Theory]
    [InlineData("scheduler")]
    [InlineData("context")]
    public async Task A_caller_whose_scheduler_is_dead_resumes_on_the_pool_and_holds_up_nobody(string kind)
    {
        Task<int> answered = await AwaitOnWhatThenDies(kind);
        Task<int> refused = await AwaitOnWhatThenDies(kind);
        Task innocent = buffer.TakeAsync().AsTask();

        buffer.Put(1);
        Assert.Equal(1, await answered.Soon());
        Assert.Empty(await buffer.Close());
        await Assert.ThrowsAsync<ObjectDisposedException>(refused.Soon);
        await Assert.ThrowsAsync<ObjectDisposedException>(innocent.Soon);
    }

    [Fact]
    public async Task A_second_AsTask_throws_and_the_first_gets_the_reply()
    {
#pragma warning disable CA2012 // The misuse is the subject.
        ValueTask<int> pending = buffer.TakeAsync();
#pragma warning restore CA2012
        Task<int> first = pending.AsTask();
        Assert.Throws<InvalidOperationException>(() => { _ = pending.AsTask(); });

        buffer.Put(1);
        Assert.Equal(1, await first.Soon());
    }

    [Fact]
    public async Task A_second_reader_cannot_take_the_reply_of_an_awaiter_that_has_yet_to_resume()
    {
        var scheduler = new ManualScheduler();
#pragma warning disable CA2012 // The misuse is the subject.
        ValueTask<int> pending = buffer.TakeAsync();
#pragma warning restore CA2012
        Task<int> first = new TaskFactory(scheduler).StartNew(async () => await pending).Unwrap();
        await Threads.Start(scheduler.RunAll);
        buffer.Put(1);

        Assert.Throws<InvalidOperationException>(() => pending.Result);
        await Threads.Start(scheduler.RunAll);
        Assert.Equal(1, await first.Soon());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Interrupting_a_blocked_caller_withdraws_its_message(bool isOnPool)
    {
        Thread? thread = null;
        int Take()
        {
            thread = Thread.CurrentThread;
            return buffer.Take();
        }

        Task blocked = isOnPool ? Task.Run(Take) : Threads.Start(Take);
        Waiting.Until(() => buffer.Pending().Length == 1);
        thread!.Interrupt();

        await Assert.ThrowsAsync<ThreadInterruptedException>(blocked.Soon);
        buffer.Put(42);
        Assert.Equal(["Put(42)"], await buffer.Close());
    }

    [Fact]
    public async Task A_caller_that_is_interrupted_once_a_rule_has_its_message_gets_the_reply_and_then_the_interrupt()
    {
        var probe = new Probe();
        var gate = new Gate();
        Thread? thread = null;
        Task<object?> blocked = Threads.Start(() =>
        {
            thread = Thread.CurrentThread;
            object? reply = probe.BlockJoined(() =>
            {
                gate.Pass();
                return "reply";
            });
            Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(Timeout.Infinite));
            return reply;
        });
        Waiting.Until(() => probe.Pending().Length == 1);
        probe.Ticket(1);
        await gate.Reached;

        thread!.Interrupt();
        gate.Open();
        Assert.Equal("reply", await blocked);
    }

    [Fact]
    public async Task An_interrupted_thread_that_waits_for_a_lock_gets_it_and_keeps_its_interrupt()
    {
        var gate = new Gate();
        var guarded = new Guarded();
        guarded.Other(1);
        guarded.Right(0);
        Task holder = Threads.Start(() => guarded.Left(gate));
        await gate.Reached;

        Thread? thread = null;
        Task<string[]> looker = Threads.Start(() =>
        {
            Thread.CurrentThread.Interrupt();
            Volatile.Write(ref thread, Thread.CurrentThread);
            string[] pending = guarded.Pending();
            Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(Timeout.Infinite));
            return pending;
        });
        Waiting.Until(() => Volatile.Read(ref thread)?.ThreadState.HasFlag(ThreadState.WaitSleepJoin) == true);
        gate.Open();

        await holder;
        Assert.Equal(["Other(1)"], await looker);
    }

    [Fact]
    public async Task A_thread_that_has_waited_long_gets_the_lock_before_its_holder_can_take_it_again()
    {
        var gate = new Gate();
        var guarded = new Guarded();
        guarded.Right(0);
        Task<string[]> holder = Threads.Start(() =>
        {
            guarded.Left(gate);
            return guarded.Pending();
        });
        await gate.Reached;

        Task waiter = Threads.Start(() => guarded.Right(1));
        Waiting.Until(() => Joins.Of(guarded).Core.AllMatchers().Any(group => group.IsReserved));
        gate.Open();

        Assert.Equal(["Right(1)"], await holder);
        await waiter;
    }

    [Fact]
    public async Task A_key_that_cannot_be_hashed_fails_its_call_on_an_open_channel_and_changes_nothing()
    {
        JoinChannel<Key> left = new();
        JoinChannel<Key, int> right = new();
        Matcher first = new(left, right), second = new(left, right);
        using IDisposable attached = Joins.Attach(first);

        Assert.Throws<PlannedException>(() => left.Send(new Key(null)));
        await Assert.ThrowsAsync<PlannedException>(() => right.CallAsync(new Key(null)).Soon());

        using IDisposable later = Joins.Attach(second);
        Assert.Empty(left.Pending().Concat(right.Pending()));
        left.Send(new Key("a"));
        Assert.Equal(1, await right.CallAsync(new Key("a")).Soon());
        await Task.WhenAll(first.Idle(), second.Idle());
    }

    [Fact]
    public async Task An_exception_whose_Message_throws_still_faults_the_object_and_fails_its_callers()
    {
        var probe = new Probe();
        Task waiting = probe.CallJoined(() => 1);
        probe.Post(() => throw new SpeechlessException());
        Assert.IsType<SpeechlessException>((await Assert.ThrowsAsync<JoinFaultedException>(waiting.Soon)).InnerException);
    }

    private async Task<Task<int>> AwaitOnWhatThenDies(string kind)
    {
        async Task<int> Take() => await buffer.TakeAsync();
        if (kind == "context")
        {
            using var ui = new UiThread();
            return await ui.Run(Take);
        }

        var pair = new ConcurrentExclusiveSchedulerPair();
        Task<int> call = await new TaskFactory(pair.ExclusiveScheduler).StartNew(Take);
        pair.Complete();
        await pair.Completion;
        return call;
    }

    [Collection(nameof(Memory.Alone))]
    public sealed class WithAListener
    {
        [Fact]
        public async Task A_listener_that_throws_costs_no_rule_its_messages()
        {
            using var listener = new MeterListener
            {
                InstrumentPublished = (instrument, listener) =>
                {
                    if (instrument.Meter.Name == "JoinGen")
                    {
                        listener.EnableMeasurementEvents(instrument);
                    }
                },
            };
            listener.SetMeasurementEventCallback<long>((_, _, _, _) => throw new FormatException());
            listener.Start();

            var probe = new Probe();
            Task<object?> served = probe.CallJoined(() => 1), failed = probe.CallJoined(() => throw new PlannedException());
            probe.Ticket(1);
            probe.Ticket(2);
            Assert.Equal(1, await served.Soon());
            await Assert.ThrowsAsync<PlannedException>(failed.Soon);
        }
    }

    private sealed class SpeechlessException : Exception
    {
        public override string Message => throw new PlannedException();
    }

    private sealed record Key(string? Name)
    {
        public override int GetHashCode() => Name?.Length ?? throw new PlannedException();
    }

    private sealed partial class Matcher(JoinChannel<Key> left, JoinChannel<Key, int> right)
    {
        [When("left(key) & right(key)")] private static int Meet() => 1;
    }

    /// <summary>Its guard holds a lock for as long as a test likes.</summary>
    private sealed partial class Guarded
    {
        [Join] public partial void Other(int n);
        [Join] public partial void Left(Gate gate);
        [Join] public partial void Right(int n);

        [When("Left(gate) & Right(n) when Holds(gate, n)")] private static void Meet() { }

        private static bool Holds(Gate gate, int n)
        {
            gate.Pass();
            return n == 0;
        }
    }
}
