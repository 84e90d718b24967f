using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// A bounded pool with a stack for each thread. Full stacks pass between threads whole, so a thread that only rents and
/// one that only returns pay one atomic instruction a stack.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Pool<T>
    where T : Poolable
{
    private const int StackHeight = 32;

    private static readonly Poolable?[] FullStacks = new Poolable?[32];

    [ThreadStatic]
    private static Poolable? top;

    /// <summary>Takes an object from the pool, or returns null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T? TryRent()
    {
        ref Poolable? stack = ref top;
        Poolable? item = stack ?? TakeFullStack();
        if (item is not null)
        {
            stack = item.Link;
            item.Link = null;
        }

        return Unsafe.As<T>(item);
    }

    /// <summary>Gives back an object that nothing refers to any more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Return(T item)
    {
        ref Poolable? stack = ref top;
        Poolable? below = stack;
        if (below?.Depth == StackHeight)
        {
            // If there is no place for it, the collector gets it.
            OfferFullStack(below);
            below = null;
        }

        item.Link = below;
        item.Depth = (below?.Depth ?? 0) + 1;
        stack = item;
    }

    private static Poolable? TakeFullStack()
    {
        for (int i = 0; i < FullStacks.Length; i++)
        {
            // A plain read first, so that empty places cost no atomic instruction. The exchange decides who gets the stack.
            if (FullStacks[i] is not null && Interlocked.Exchange(ref FullStacks[i], null) is { } stack)
            {
                return stack;
            }
        }

        return null;
    }

    private static void OfferFullStack(Poolable stack)
    {
        for (int i = 0; i < FullStacks.Length; i++)
        {
            if (FullStacks[i] is null && Interlocked.CompareExchange(ref FullStacks[i], stack, null) is null)
            {
                return;
            }
        }
    }
}
