namespace JoinGen.Runtime.Tests.Isolated;

/// <summary>The pool's own threads do not survive a heap that is full to the last byte, so only tests that need none fill it so far.</summary>
public sealed partial class OutOfMemoryTests
{
    private static byte[]? ballast;

    [Theory]
    [InlineData("queue")]
    [InlineData("keyed")]
    [InlineData("timed")]
    [InlineData("ready")]
    [InlineData("open")]
    public Task A_call_that_runs_out_of_memory_changes_nothing(string shape) => OwnProcess.RunAsync(FillWithMessages, shape);

    [Fact]
    public Task A_batch_that_cannot_be_cut_is_cut_once_memory_is_back() => OwnProcess.RunAsync(CutBatchOnFullHeap);

    [Fact]
    public async Task A_state_that_cannot_go_back_for_want_of_memory_goes_back_later_and_its_caller_does_not_wait_for_that()
    {
        var log = new ErrorLog();
        var counter = new Counter(log.Options);
        counter.Value(7);

        counter.IsShortOfMemory = true;
        await Assert.ThrowsAsync<PlannedException>(counter.Fail().Soon);
        Assert.Empty(counter.Pending());

        counter.IsShortOfMemory = false;
        await counter.Idle();
        Assert.IsType<PlannedException>(Assert.Single(log.Failures).Exception);
        Assert.Equal(["Value(7)"], await counter.Close());
    }

    private static void FillWithMessages(string shape)
    {
        var store = new Store();
        using IDisposable attached = Joins.Attach(store);
        (Action<int> Put, Func<int, ValueTask<int>> Take) calls = shape switch
        {
            "queue" => (store.Put, _ => store.Take()),
            "keyed" => (key => store.PutKeyed(key / 2, key), key => store.TakeKeyed(key / 2)),
            "timed" => (store.PutTimed, store.TakeTimed),
            "ready" => (store.PutPair, _ => store.TakePair()),
            _ => (store.Open.Send, _ => store.TakeOpen()),
        };
        calls.Put(0);
        Assert.Equal(0, calls.Take(0).AsTask().Result);

        // Made now, since the heap may have no room left even for a delegate.
        Action look = () => Joins.Of(store).Pending();

        SetLimit(80 << 20);
        ballast = new byte[40 << 20];
        int accepted = 0;
        try
        {
            for (; ; accepted++)
            {
                calls.Put(accepted);
            }
        }
        catch (OutOfMemoryException)
        {
            // Looking needs far more memory than is left, and must let go of the locks.
            IgnoreOutOfMemory(look);
        }

        GC.KeepAlive(ballast);
        ballast = null;
        SetLimit(1 << 30);
        for (int i = 0; i < accepted; i++)
        {
            Assert.Equal(i, calls.Take(i).AsTask().Result);
        }

        Assert.True(accepted > 10_000);
        Assert.False(calls.Take(accepted).AsTask().IsCompleted);
    }

    private static void CutBatchOnFullHeap()
    {
        const int Rows = 2_000_000;
        var store = new Store();
        for (int i = 0; i < Rows; i++)
        {
            store.Row(i);
        }

        // Room for small things, and not for the batch.
        Task<int> count = store.Count();
        SetLimit(GC.GetTotalMemory(forceFullCollection: true) + (7 << 20));
        bool isAccepted = IgnoreOutOfMemory(store.Go);
        Assert.False(count.IsCompleted);

        SetLimit(1 << 30);
        if (!isAccepted)
        {
            store.Go();
        }

        Assert.Equal(Rows, count.Soon().Result);
        Assert.Empty(store.Pending());
    }

    private static void SetLimit(long bytes)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        AppContext.SetData("GCHeapHardLimit", (ulong)bytes);
        GC.RefreshMemoryLimit();
    }

    private static bool IgnoreOutOfMemory(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    private sealed partial class Store
    {
        public JoinChannel<int> Open { get; } = new();

        public void PutPair(int key)
        {
            Left(key);
            Right(key);
        }

        [Join] public partial void Put(int item);
        [Join] public partial ValueTask<int> Take();
        [When("Put(item) & Take()")] private static int Pass(int item) => item;

        [Join] public partial void PutKeyed(int key, int item);
        [Join] public partial ValueTask<int> TakeKeyed(int key);
        [When("PutKeyed(key, item) & TakeKeyed(key)")] private static int PassKeyed(int item) => item;

        [Join] public partial void PutTimed(int key);
        [Join] public partial ValueTask<int> TakeTimed(int key);
        [When("PutTimed(key) & TakeTimed(key)")] private static int PassTimed(int key) => key;
        [When("PutTimed(_) after 1h")] private static void Expire() { }

        [Join] public partial ValueTask<int> TakePair();
        [Join] private partial void Left(int key);
        [Join] private partial void Right(int key);
        [When("Left(key) & Right(key) & TakePair()")] private static int PassPair(int key) => key;

        [Join] public partial ValueTask<int> TakeOpen();
        [When("Open(item) & TakeOpen()")] private static int PassOpen(int item) => item;

        [Join] public partial void Row(int row);
        [Join] public partial void Go();
        [Join] public partial Task<int> Count();
        [When("Row(rows){1,} & Go() & Count()")] private static int Cut(IReadOnlyList<int> rows) => rows.Count;
    }

    private sealed partial class Counter(JoinOptions options)
    {
        private volatile bool isShortOfMemory;

        public bool IsShortOfMemory { get => isShortOfMemory; set => isShortOfMemory = value; }

        private TimeSpan Patience => IsShortOfMemory ? throw new InsufficientMemoryException() : TimeSpan.FromDays(1);

        [Join] public partial Task Fail();
        [Join(State = true)] public partial void Value(int value);

        [When("Fail() & Value(_)"), When("Value(_) after this.Patience")]
        private static void Step() => throw new PlannedException();
    }
}
