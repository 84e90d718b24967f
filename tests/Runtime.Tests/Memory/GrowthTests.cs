using System.Runtime.CompilerServices;

namespace JoinGen.Runtime.Tests.Memory;

[Collection(nameof(Alone))]
public sealed partial class GrowthTests
{
    private const int Million = 1_000_000;

    // Less than a byte for each of a million calls, and more than the test host's own noise.
    private const long Slack = 500_000;

    [Theory]
    [InlineData("keyed", Million)]
    [InlineData("dataless", Million / 10)]
    [InlineData("queue", Million / 10)]
    [InlineData("state", Million / 10)]
    [InlineData("general", Million / 10)]
    [InlineData("agenda", Million / 10)]
    [InlineData("timed", Million / 10)]
    public void Cancelled_waits_leave_nothing_behind(string shape, int count)
    {
        IStock stock = Stocks.Create(shape);

        // One caller stays at the head of the line, so that an empty channel cannot hide a leak by starting afresh.
        Task<int> patient = stock.Take(-1).AsTask();
        AssertNoGrowth(count, i =>
        {
            using var source = new CancellationTokenSource();
            CancelWait(stock.Take(i, source.Token), source);
        });
        Assert.False(patient.IsCompleted);
        Assert.Equal(shape is "state" or "agenda" ? 2 : 1, stock.Pending().Length);
    }

    [Fact]
    public void A_million_matched_keys_leave_nothing_behind()
    {
        var join = new Keyed();
        join.Left(-1, "stays");
        AssertNoGrowth(Million, i =>
        {
            if (i % 2 == 0)
            {
                join.Left(i, "goes");
                join.Right(i);
            }
            else
            {
                join.Right(i);
                join.Left(i, "goes");
            }
        });
        Assert.Equal(["Left(-1, \"stays\")"], join.Pending());
    }

    [Fact]
    public void Answered_waits_leave_nothing_on_a_token_that_outlives_them()
    {
        var join = new Keyed();
        using var source = new CancellationTokenSource();
        AssertNoGrowth(Million / 10, i => Assert.Equal(i, Served(join.Wait(i, source.Token), () => join.Left(i, "wakes"))));
        Assert.Empty(join.Pending());
    }

    [Fact]
    public void Stored_replies_are_forgotten_once_used()
    {
        var join = new Keyed();
        AssertNoGrowth(Million / 10, i => Assert.Equal(i, Served(join.Ask(), () => join.Stored.Return(i))));
        Assert.Empty(join.Pending());
    }

    [Fact]
    public void A_burst_gives_its_memory_back_when_it_has_drained()
    {
        const int Burst = 200_000;
        var join = new Keyed();
        long before = GC.GetTotalMemory(forceFullCollection: true);
        for (int i = 0; i < 2 * Burst; i++)
        {
            (i < Burst ? (Action<int>)(id => join.Left(id, "burst")) : join.Right)(i % Burst);
        }

        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, Slack);
        Assert.Empty(join.Pending());
    }

    [Fact]
    public void No_pool_keeps_a_message_or_an_object_alive()
    {
        (WeakReference payload, WeakReference join) = MatchAndForget();
        GC.Collect();
        Assert.False(payload.IsAlive);
        Assert.False(join.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (WeakReference Payload, WeakReference Join) MatchAndForget()
    {
        var join = new Keyed();
        object payload = new();
        Served(join.Wait(1, CancellationToken.None), () => join.Left(1, payload));
        return (new WeakReference(payload), new WeakReference(join));
    }

    private static void AssertNoGrowth(int count, Action<int> step)
    {
        step(count);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        for (int i = 0; i < count; i++)
        {
            step(i);
        }

        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, Slack);
    }

    // Reading the result would only throw, and a million exceptions take too long.
    private static void CancelWait(ValueTask<int> call, CancellationTokenSource source)
    {
        source.Cancel();
        Assert.True(call.IsCanceled);
    }

    private static int Served(ValueTask<int> call, Action serve)
    {
        serve();
        return call.IsCompleted ? call.Result : throw new InvalidOperationException("The call has not been answered.");
    }

    private sealed partial class Keyed
    {
        public Reply<int> Stored { get; private set; }

        [Join] public partial void Left(int id, object payload);
        [Join] public partial void Right(int id);
        [Join] public partial ValueTask<int> Wait(int id, CancellationToken cancellationToken);
        [Join] public partial ValueTask<int> Ask();

        [When("Left(id, payload) & Right(id)", Inline = true)]
        private void Meet(object payload) => GC.KeepAlive(payload);

        [When("Left(id, payload) & Wait(id)", Inline = true)]
        private int Wake(int id, object payload)
        {
            GC.KeepAlive(payload);
            return id;
        }

        [When("Ask() -> reply")]
        private void Store(Reply<int> reply) => Stored = reply;
    }
}
