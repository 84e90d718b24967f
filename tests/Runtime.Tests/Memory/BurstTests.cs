using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Memory;

/// <summary>What grows with a burst is given back, scratch storage too.</summary>
[Collection(nameof(Alone))]
public sealed partial class BurstTests
{
    private const int Burst = 300_000;

    // Less than two bytes for each message of a burst.
    private const long Slack = 500_000;

    public static TheoryData<string> Shapes =>
    [
        "group", "group of callers", "equal deadlines", "varying deadlines", "ready keys", "absence", "kept replies", "queued rules", "deep inline", "failing guards", "open",
        "held keys", "pending keys", "waiting senders",
    ];

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task A_burst_leaves_nothing_behind(string shape)
    {
        var subject = new Subject();
        using IDisposable attached = Joins.Attach(subject);
        await Threads.Start(() => subject.Run(shape, 100));
        await subject.Idle();
        long before = GC.GetTotalMemory(forceFullCollection: true);

        await Threads.Start(() => subject.Run(shape, Burst));
        await subject.Idle();

        Assert.Empty(subject.Pending());
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, Slack);
        GC.KeepAlive(subject);
    }

    [Fact]
    public async Task A_million_keys_that_came_and_went_leave_nothing_behind()
    {
        var subject = new Subject();
        long before = GC.GetTotalMemory(forceFullCollection: true);

        // One key stays throughout, so that the storage is never empty.
        subject.Value(-1);
        for (int key = 0; key < 1_000_000; key++)
        {
            subject.Value(key);
            await subject.Evict(key);
        }

        Assert.Equal(["Value(-1)"], subject.Pending());
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, Slack);
        GC.KeepAlive(subject);
    }

    [Fact]
    public void The_failures_of_a_faulted_object_take_linear_memory()
    {
        const int Rules = 5_000;
        var scheduler = new ManualScheduler();
        var probe = new Probe(scheduler.Options);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        probe.Post(() => throw new PlannedException());
        for (int i = 0; i < Rules; i++)
        {
            probe.Post(() => probe.Ticket(1));
        }

        scheduler.RunAll();

        Assert.Equal(Rules + 1, Assert.Throws<JoinFaultedException>(() => probe.Ticket(1)).Failures.Count);
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, 0, Rules * 2_000);
        GC.KeepAlive(probe);
    }

    private sealed partial class Subject
    {
        private readonly FakeTimeProvider clock = new();
        private readonly JoinOptions options;
        private List<Reply> kept = [];
        private int seconds;

        public Subject() => options = new JoinOptions { TimeProvider = clock, OnError = _ => { } };

        public JoinChannel<int> Open { get; } = new();

        private TimeSpan Patience => TimeSpan.FromSeconds(seconds);

        public void Run(string shape, int count)
        {
            void Repeat(Action<int> call, int times = 0) => Enumerable.Range(0, times > 0 ? times : count).ToList().ForEach(call);
            List<Task> calls = [];
            switch (shape)
            {
                case "group":
                    Repeat(Row);
                    Flush();
                    break;
                case "group of callers":
                    Repeat(i => calls.Add(Ask(i)));
                    Flush();
                    break;
                case "equal deadlines":
                    Repeat(Timed);
                    Repeat(Partner);
                    clock.Advance(TimeSpan.FromSeconds(1));
                    break;
                case "varying deadlines":
                    Repeat(i => Varying(seconds = count - i));
                    clock.Advance(TimeSpan.FromSeconds(count));
                    break;
                case "ready keys":
                    Repeat(Left);
                    Repeat(Right);
                    Repeat(_ => Slot());
                    break;
                case "absence":
                    Busy();
                    Repeat(Waits);
                    Done();
                    break;
                case "kept replies":
                    Repeat(_ => calls.Add(Keep()));
                    kept.ForEach(reply => reply.Return());
                    kept = [];
                    break;
                case "queued rules":
                    Repeat(Work);
                    break;
                case "deep inline":
                    Descend(15, count);
                    break;
                case "failing guards":
                    Repeat(Offer, count / 10);
                    Bid(0);
                    Clear();
                    break;
                case "held keys":
                    // With one source for all, the thread pool's own queue would grow.
                    TaskCompletionSource[] releases = [.. Enumerable.Range(0, count).Select(_ => new TaskCompletionSource())];
                    Repeat(key => calls.Add(Lock(key, releases[key].Task)));
                    Repeat(key => releases[key].SetResult());
                    break;
                case "pending keys":
                    Repeat(Value);
                    Repeat(key => calls.Add(Evict(key)));
                    break;
                case "waiting senders":
                    Repeat(key => calls.AddRange(Push(key), Push(key)));
                    Repeat(key => calls.AddRange(Pull(key), Pull(key)));
                    break;
                default:
                    Repeat(Open.Send);
                    Flush();
                    break;
            }

            Task.WaitAll(calls);
        }

        [Join] private partial void Row(int n);
        [Join] private partial Task Ask(int n);
        [Join] private partial void Flush();
        [When("Row(_){1,} & Flush()"), When("Ask(_){1,} & Flush()"), When("Open(_){1,} & Flush()")] private static void Cut() => Touch();

        [Join] private partial void Timed(int key);
        [Join] private partial void Partner(int key);
        [Join] private partial void Varying(int n);
        [When("Timed(key) after 1s & Partner(key)"), When("Varying(_) after this.Patience")] private static void Expire() { }

        [Join] private partial void Left(int key);
        [Join] private partial void Right(int key);
        [Join] private partial void Slot();
        [When("Left(key) & Right(key) & Slot()")] private static void Meet() { }

        [Join] private partial void Busy();
        [Join] private partial void Done();
        [Join] private partial void Waits(int n);
        [When("Busy() & Done()"), When("Waits(_) & !Busy()")] private static void Pass() => Touch();

        [Join] private partial Task Keep();
        [When("Keep() -> reply")] private void Store(Reply reply) => kept.Add(reply);

        [Join] private partial void Work(int n);
        [When("Work(_)")] private static void Do() => Touch();

        [Join] private partial void Descend(int depth, int width);

        [When("Descend(depth, width)", Inline = true)]
        private void Spread(int depth, int width)
        {
            for (int i = 0; depth >= 0 && i < (depth == 0 ? width : 1); i++)
            {
                Descend(depth - 1, width);
            }
        }

        [Join] private partial void Offer(int n);
        [Join] private partial void Bid(int n);
        [Join] private partial void Clear();
        [When("Offer(a) & Bid(b) when a / b > 0"), When("Offer(_){1,} & Bid(_) & Clear()")] private static void Trade() { }

        [Join] private partial Task Lock(int key, Task release);
        [Join(State = true, Key = nameof(key))] private partial void Locked(int key);
        [When("Lock(key, release) & !Locked(key)")] private static Task Hold(Task release) => release;

        [Join(State = true, Key = nameof(key))] public partial void Value(int key);
        [Join] public partial Task Evict(int key);
        [When("Evict(key) & Value(key)")] private static void Forget() => Touch();

        [Join(Limit = 1, Key = nameof(key), FullMode = JoinFullMode.Wait)] private partial Task Push(int key);
        [Join] private partial Task Pull(int key);
        [When("Pull(key) & Push(key)")] private static void Move() { }

        private static void Touch() => GC.KeepAlive(null);
    }
}
