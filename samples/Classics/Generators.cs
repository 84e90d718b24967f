using JoinGen;

namespace Classics;

public abstract record Tree;

public sealed record Leaf(int Value) : Tree;

public sealed record Branch(Tree Left, Tree Right) : Tree;

/// <summary>Makes and combines <see cref="Generator{T}">generators</see>.</summary>
public static partial class Generators
{
    public static Generator<T> Of<T>(IEnumerable<T> items) => new(async emit =>
    {
        foreach (T item in items)
        {
            if (!await emit.CallAsync(item))
            {
                return;
            }
        }
    });

    /// <summary>Pairs the items of two generators, until either ends.</summary>
    public static Generator<(TLeft, TRight)> Zip<TLeft, TRight>(Generator<TLeft> left, Generator<TRight> right) => new(async emit =>
    {
        var zipper = new Zipper<TLeft, TRight>(new("Left"), new("Right"), emit);
        using IDisposable attached = Joins.Attach(zipper);
        await zipper.RunAsync(left, right);
    });

    /// <summary>Whether two trees have the same leaves in the same order. Both walks stop at the first difference.</summary>
    public static async Task<bool> SameFringeAsync(Tree first, Tree second)
    {
        await foreach ((int? a, int? b) in Zip(Of(Fringe(first)), Of(Fringe(second))))
        {
            if (a != b)
            {
                return false;
            }
        }

        return true;
    }

    // Null marks the end, so that a fringe differs from a longer one that starts with it.
    private static IEnumerable<int?> Fringe(Tree root)
    {
        Stack<Tree> ahead = new([root]);
        while (ahead.TryPop(out Tree? tree))
        {
            if (tree is Branch(var left, var right))
            {
                ahead.Push(right);
                ahead.Push(left);
            }
            else
            {
                yield return ((Leaf)tree).Value;
            }
        }

        yield return null;
    }

    private sealed partial class Zipper<TLeft, TRight>(
        JoinChannel<TLeft, bool> left,
        JoinChannel<TRight, bool> right,
        JoinChannel<(TLeft, TRight), bool> output)
    {
        public Task RunAsync(Generator<TLeft> lefts, Generator<TRight> rights) =>
            Task.WhenAll(DrainAsync(lefts, left), DrainAsync(rights, right));

        [Join] private partial void Ended();

        [When("left(a) -> other & right(b)")]
        private async Task<bool> Pair(TLeft a, TRight b, Reply<bool> other)
        {
            bool goOn = await output.CallAsync((a, b));
            other.Return(goOn);
            return goOn;
        }

        [When("left(_) & ?Ended()")]
        [When("right(_) & ?Ended()")]
        private static bool Stop() => false;

        private async Task DrainAsync<T>(Generator<T> source, JoinChannel<T, bool> side)
        {
            try
            {
                await source.RunAsync(side);
            }
            finally
            {
                Ended();
            }
        }
    }
}
