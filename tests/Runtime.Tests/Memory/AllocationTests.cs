namespace JoinGen.Runtime.Tests.Memory;

[Collection(nameof(Alone))]
public sealed partial class AllocationTests
{
    private const int Calls = 1000;

    [Theory]
    [InlineData("dataless")]
    [InlineData("queue")]
    [InlineData("keyed")]
    [InlineData("general")]
    public void A_call_that_is_answered_at_once_allocates_nothing(string shape)
    {
        IStock stock = Stocks.Create(shape);
        using var source = new CancellationTokenSource();
        Assert.Equal(0, Allocated(i =>
        {
            stock.Put(i);
            Answer(stock.Take(i, source.Token));
        }));
    }

    [Fact]
    public void Nor_does_a_one_atom_rule_a_state_rule_a_reply_or_a_multimethod()
    {
        var join = new Immediate();
        join.Count(0);
        Assert.Equal(0, Allocated(i => join.Twice(i)));
        Assert.Equal(0, Allocated(i => Answer(join.TwiceAsync(i))));
        Assert.Equal(0, Allocated(i => join.Add(i)));
        Assert.Equal(0, Allocated(i => Answer(join.AddAsync(i))));
        Assert.Equal(0, Allocated(i => Answer(join.Replied(i))));
        Assert.Equal(0, Allocated(i => join.Note(i)));
        Assert.Equal(0, Allocated(i => Immediate.Sign(i)));
    }

    [Fact]
    public void Nor_does_claiming_a_key_borrowing_or_dropping()
    {
        var join = new Holder();
        join.Slot();
        Assert.Equal(0, Allocated(i => Answer(join.WorkAsync(i))));
        Assert.Equal(0, Allocated(join.Latest));
    }

    [Fact]
    public void Matching_a_struct_key_under_a_guard_boxes_nothing()
    {
        var join = new Immediate();
        Assert.Equal(0, Allocated(i =>
        {
            join.Offer(new Point(i, i), 1.5m);
            join.Bid(new Point(i, i), 2m);
        }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Waiters_are_pooled(bool canCancel)
    {
        var join = new Waits();
        using var source = new CancellationTokenSource();
        CancellationToken token = canCancel ? source.Token : default;
        Assert.Equal(0, Allocated(i => Answer(join.TakeThenPut(i, token))));
    }

    [Fact]
    public void An_object_that_is_never_called_allocates_only_itself() =>
        Assert.InRange(Allocated(_ => GC.KeepAlive(new Wide())) / Calls, 1, Allocated(_ => GC.KeepAlive(new object())) / Calls + IntPtr.Size);

    [Fact]
    public void An_unused_channel_costs_no_allocation()
    {
        long narrow = Allocated(i => new Narrow().Put(i)) / Calls;
        long wide = Allocated(i => new Wide().Put(i)) / Calls;

        // Each of the three unused groups costs an empty field, which is less than the smallest object.
        Assert.InRange(wide - narrow, 0, 3 * IntPtr.Size);
    }

    [Fact]
    public void A_key_that_comes_and_goes_beside_many_that_stay_allocates_nothing()
    {
        var join = new Crowded();
        Enumerable.Range(Calls, 10_000).ToList().ForEach(join.Placed);
        Assert.Equal(0, Allocated(i =>
        {
            join.Paid(i);
            join.Placed(i);
        }));
    }

    [Fact]
    public void A_message_that_comes_and_goes_beside_many_that_stay_allocates_nothing()
    {
        var join = new Crowded();
        Enumerable.Range(1, 10_000).ToList().ForEach(join.Job);
        Assert.Equal(0, Allocated(_ =>
        {
            join.Job(0);
            join.Worker();
        }));
    }

    /// <summary>The bytes that a thousand calls allocate once warm. The best of three, since the JIT compiler may allocate on this thread.</summary>
    private static long Allocated(Action<int> call)
    {
        long least = long.MaxValue;
        for (int run = 0; run < 3; run++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < Calls; i++)
            {
                call(i);
            }

            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }

    private static int Answer(ValueTask<int> call) => call.IsCompletedSuccessfully ? call.Result : throw new InvalidOperationException("The call has not been answered.");

    private readonly record struct Point(int X, int Y);

    private sealed partial class Immediate
    {
        [Join] public static partial int Sign(int n);
        [Join] public partial int Twice(int n);
        [Join] public partial ValueTask<int> TwiceAsync(int n);
        [Join] public partial ValueTask<int> Replied(int n);
        [Join] public partial void Note(int n);
        [Join(State = true)] public partial void Count(int count);
        [Join] public partial int Add(int n);
        [Join] public partial ValueTask<int> AddAsync(int n);
        [Join] public partial void Offer(Point at, decimal price);
        [Join] public partial decimal Bid(Point at, decimal price);

        [When("Sign(0)")]
        private static int Zero() => 0;

        [When("Sign(n) when n > 0")]
        private static int Positive() => 1;

        [When("Twice(n)"), When("TwiceAsync(n)")]
        private int Multiply(int n) => 2 * n;

        [When("Replied(n) -> reply")]
        private void Echo(int n, Reply<int> reply) => reply.Return(n);

        [When("Note(_)", Inline = true)]
        private void Keep() => GC.KeepAlive(this);

        [When("Count(count) & Add(n)"), When("Count(count) & AddAsync(n)")]
        private int Sum(int count, int n)
        {
            Count(count + n);
            return count;
        }

        [When("Offer(at, asked) & Bid(at, offered) when offered >= asked")]
        private decimal Trade(decimal asked) => asked;
    }

    private sealed partial class Waits
    {
        public ValueTask<int> TakeThenPut(int item, CancellationToken cancellationToken)
        {
            ValueTask<int> call = Take(cancellationToken);
            Put(item);
            return call;
        }

        [Join] private partial void Put(int item);
        [Join] private partial ValueTask<int> Take(CancellationToken cancellationToken);

        [When("Put(item) & Take()", Inline = true)]
        private int Pass(int item) => item;
    }

    private sealed partial class Narrow
    {
        [Join] public partial void Put(int item);
        [Join] public partial int Take();

        [When("Put(item) & Take()")]
        private int Pass(int item) => item;
    }

    private sealed partial class Wide
    {
        [Join] public partial void Put(int item);
        [Join] public partial int Take();
        [Join] public partial void Left(string key, int item);
        [Join] public partial int Right(string key);
        [Join(State = true)] public partial void Value(int item);
        [Join] public partial int Get();
        [Join] public partial void Unused(int item);

        [When("Put(item) & Take()"), When("Left(key, item) & Right(key)"), When("Value(item) & Get()")]
        private int Pass(int item) => item;
    }

    private sealed partial class Crowded
    {
        [Join] public partial void Placed(int id);
        [Join] public partial void Paid(int id);
        [Join] public partial void Job(int kind);
        [Join] public partial void Worker();

        [When("Placed(id) & Paid(id)", Inline = true), When("Job(0) & Worker()", Inline = true)]
        private void Meet() { }
    }

    private sealed partial class Holder
    {
        [Join] public partial ValueTask<int> WorkAsync(int key);
        [Join] public partial void Slot();
        [Join(State = true, Key = nameof(key))] private partial void Busy(int key);
        [Join(Limit = 1, FullMode = JoinFullMode.DropOldest)] public partial void Latest(int value);

        [When("WorkAsync(key) & !Busy(key) & using Slot() & ?Latest(_){0,}")]
        private static int Work(int key) => Math.Abs(key);
    }
}
