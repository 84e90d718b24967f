using JoinGen.Coordination.Respect;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Coordination.Tests;

public class TupleCentreTests
{
    private static readonly Term AnyJob = Term.Parse("job(N)");

    [Fact]
    public async Task No_tuple_is_lost_when_waiters_cancel_and_reactions_fail()
    {
        const int Workers = 8, Each = 500;
        await using var centre = new TupleCentre(new() { Specification = "reaction(out(job(N)), response, (in(job(N)), out(stolen(N)), fail))." });
        List<long>[] taken = await Task.WhenAll(Enumerable.Range(0, Workers).Select(worker => Task.Run(async () =>
        {
            List<long> mine = [];
            for (int i = 0; i < Each; i++)
            {
                using var source = new CancellationTokenSource();
                Task<Term> taking = centre.InAsync(AnyJob, source.Token).Soon();
                await Task.WhenAll(centre.OutAsync(Term.Compound("job", (worker * Each) + i)).Soon(), source.CancelAsync());
                try
                {
                    mine.Add((await taking).Arguments[0].NumberValue);
                }
                catch (OperationCanceledException)
                {
                    // Its tuple must still be there.
                }
            }

            return mine;
        })));

        IEnumerable<long> left = (await AllIn(centre)).Select(tuple => tuple.Name == "job" ? tuple.Arguments[0].NumberValue : -1);
        Assert.Equal(Enumerable.Range(0, Workers * Each).Select(number => (long)number), taken.SelectMany(mine => mine).Concat(left).Order());
    }

    [Fact]
    public async Task Waiters_and_tuples_are_served_oldest_first()
    {
        await using var centre = new TupleCentre();
        Task<Term> first = centre.InAsync(AnyJob).Soon(), second = centre.InAsync(Term.Parse("Anything")).Soon();
        await centre.PerformAsync(Term.Parse("out_all([job(1), job(2), job(3), job(4)])")).Soon();
        Assert.Equal("job(1) job(2) job(3)", $"{await first} {await second} {await centre.RdAsync(AnyJob).Soon()}");
    }

    [Fact]
    public async Task No_waits_for_the_last_match_to_leave()
    {
        await using var centre = new TupleCentre(new() { Specification = ":- tuple(job(1))." });
        Task none = centre.NoAsync(AnyJob).Soon();
        await centre.RdAsync(AnyJob).Soon();
        Assert.False(none.IsCompleted);
        await centre.InAsync(AnyJob).Soon();
        await none;
        Assert.Null(await centre.PerformAsync(Term.Parse("inp(job(_))")).Soon());
    }

    [Fact]
    public async Task A_link_is_served_and_answered()
    {
        await using TupleCentre stock = new(new() { Name = "stock", Specification = ":- tuple(part(7))." }), shop = new(new()
        {
            Name = "shop",
            Specification = "reaction(out(order), response, stock ? in(part(_))). reaction(in(part(N)), (response, link_out), out(got(N))).",
        });
        shop.Link(stock);
        await shop.OutAsync("order").Soon();
        Assert.Equal("got(7)", (await shop.InAsync(Term.Parse("got(_)")).Soon()).ToString());
        Assert.Empty(await AllIn(stock));
    }

    [Fact]
    public async Task A_timed_reaction_fires_once()
    {
        var clock = new FakeTimeProvider();
        await using var centre = new TupleCentre(new() { Specification = "reaction(time(100), true, out(rang)).", TimeProvider = clock });
        clock.Advance(TimeSpan.FromMilliseconds(99));
        Assert.Empty(await AllIn(centre));
        clock.Advance(TimeSpan.FromMilliseconds(1));
        await centre.InAsync("rang").Soon();
        clock.Advance(TimeSpan.FromHours(1));
        Assert.Empty(await AllIn(centre));
    }

    [Fact]
    public async Task Disposing_fails_the_waiters()
    {
        var centre = new TupleCentre();
        Task waiting = centre.InAsync(AnyJob).Soon();
        await AllIn(centre);
        await centre.DisposeAsync().Soon();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting);
    }

    [Fact]
    public async Task A_warning_handler_that_throws_does_not_stop_the_centre()
    {
        await using var centre = new TupleCentre(new() { Specification = "reaction(out(a), request, _ is 1 // 0).", OnWarning = warning => throw new InvalidOperationException(warning) });
        await centre.OutAsync("a").Soon();
        Assert.Equal<Term>(["a"], await AllIn(centre));
    }

    private static async Task<IReadOnlyList<Term>> AllIn(TupleCentre centre) => (await centre.PerformAsync(Term.Parse("get(All)")).Soon()).Arguments[0].AsList();
}
