using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>Keeps the stack bounded when inline rules complete each other's matches.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InlineRules
{
    private const int MaxDepth = 16;

    [ThreadStatic]
    private static int depth;

    [ThreadStatic]
    private static Queue<Firing>? deferred;

    /// <summary>Lets generated code call an inline rule itself, short of the last level, at which rules must take turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryEnter()
    {
        ref int level = ref depth;
        bool hasRoom = level < MaxDepth - 1;
        level += hasRoom ? 1 : 0;
        return hasRoom;
    }

    /// <summary>Ends a <see cref="TryEnter"/> that succeeded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Leave() => depth--;

    /// <summary>Runs a rule now or, past the depth limit, as soon as the rule that is running returns.</summary>
    internal static void Run(Firing firing)
    {
        if (depth == MaxDepth)
        {
            firing.CountAsRunning();
            (deferred ??= new()).Enqueue(firing);
            return;
        }

        depth++;
        try
        {
            firing.RunHere();
        }
        finally
        {
            while (depth == MaxDepth && deferred is { Count: > 0 })
            {
                deferred.Dequeue().RunHere();
            }

            depth--;
        }
    }

    /// <summary>Hands the deferred rules to the pool, since a thread about to block may be waiting for one of them.</summary>
    internal static void QueueDeferred()
    {
        while (deferred is { Count: > 0 })
        {
            deferred.Dequeue().Queue();
        }
    }
}
