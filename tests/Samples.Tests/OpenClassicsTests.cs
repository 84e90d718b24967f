using Classics;

namespace JoinGen.Samples.Tests;

public sealed class OpenClassicsTests
{
    [Fact]
    public async Task The_demos_hold_under_contention() => Assert.All(
        await Task.WhenAll(OpenDemos.ForksAsync(), OpenDemos.GeneratorsAsync(), OpenDemos.EvaluatorAsync(), OpenDemos.AtomicAsync()).Soon(),
        demo => Assert.True(demo.IsCorrect, demo.Summary));

    [Fact]
    public async Task Leaving_a_loop_stops_an_endless_generator()
    {
        bool hasStopped = false;
        var endless = new Generator<int>(async emit =>
        {
            await Generators.Of(Enumerable.InfiniteSequence(1, 1)).RunAsync(emit);
            hasStopped = true;
        });

        Assert.Equal([1, 2, 3], await endless.Take(3).ToListAsync().Soon());
        Assert.True(hasStopped);
    }

    [Fact]
    public async Task A_generators_exception_reaches_the_consumer_through_a_zip()
    {
        var broken = new Generator<int>(_ => throw new IOException());

        await Assert.ThrowsAsync<IOException>(() => Generators.Zip(Generators.Of("abc"), broken).ToListAsync().Soon());
    }

    [Theory]
    [InlineData("1234", true)]
    [InlineData("1244", false)]
    [InlineData("123", false)]
    [InlineData("12345", false)]
    public async Task Only_the_leaves_decide_a_fringe(string leaves, bool isSame)
    {
        Tree leaningLeft = leaves.Select(Tree (digit) => new Leaf(digit - '0')).Aggregate((tree, leaf) => new Branch(tree, leaf));
        Tree balanced = new Branch(new Branch(new Leaf(1), new Leaf(2)), new Branch(new Leaf(3), new Leaf(4)));

        Assert.Equal(isSame, await Generators.SameFringeAsync(leaningLeft, balanced).Soon());
    }

    [Fact]
    public async Task An_old_rule_reaches_a_new_node_only_while_the_extension_is_attached()
    {
        JoinChannel<Term, int> evaluate = new();
        JoinChannel<Term, string> show = new();
        using IDisposable arithmetic = Joins.Attach(new Arithmetic(evaluate));
        Term term = new Sum(new Number(1), new Product(new Number(2), new Number(3)));

        using (Joins.Attach(new Algebra(evaluate, show)))
        {
            Assert.Equal(7, await evaluate.CallAsync(term).Soon());
            Assert.Equal("(1 + 2 * 3)", await show.CallAsync(term).Soon());
        }

        NotSupportedException refusal = await Assert.ThrowsAsync<NotSupportedException>(() => evaluate.CallAsync(term).Soon());
        Assert.Equal("No attached rule evaluates a Product.", refusal.Message);
    }

    [Fact]
    public async Task A_very_deep_term_fits_the_stack()
    {
        JoinChannel<Term, int> evaluate = new();
        using IDisposable arithmetic = Joins.Attach(new Arithmetic(evaluate));
        Term term = Enumerable.Range(0, 20_000).Aggregate((Term)new Number(0), (sum, _) => new Sum(sum, new Number(1)));

        Assert.Equal(20_000, await evaluate.CallAsync(term).Soon());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_transaction_that_read_a_stale_value_runs_again(bool throwsOnStale)
    {
        VersionedCell<int> target = new(0), source = new(1);
        List<int> seen = [];

        await Transaction.AtomicAsync(async transaction =>
        {
            seen.Add(await transaction.GetAsync(source));
            await transaction.SetAsync(target, await transaction.GetAsync(target) + seen[^1]);
            if (seen is [_])
            {
                await Transaction.AtomicAsync(rival => SetAsync(rival, source, 5));
            }

            return throwsOnStale && seen is [_] ? throw new IOException() : true;
        }).Soon();

        Assert.Equal([1, 5], seen);
        Assert.Equal(5, await Transaction.AtomicAsync(transaction => transaction.GetAsync(target)).Soon());
    }

    [Fact]
    public async Task A_transaction_that_throws_changes_nothing()
    {
        var cell = new VersionedCell<int>(1);

        await Assert.ThrowsAsync<IOException>(() => Transaction.AtomicAsync<bool>(async transaction =>
        {
            await transaction.SetAsync(cell, 2);
            throw new IOException();
        }).Soon());

        Assert.Equal(1, await Transaction.AtomicAsync(transaction => transaction.GetAsync(cell)).Soon());
    }

    private static async Task<int> SetAsync(Transaction transaction, VersionedCell<int> cell, int value)
    {
        await transaction.SetAsync(cell, value);
        return value;
    }
}
