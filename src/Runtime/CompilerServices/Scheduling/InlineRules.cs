using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The rules that a thread runs itself. It keeps the stack bounded when they complete each other's matches, and knows which
/// are still to run, so that the thread never blocks on one of those.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InlineRules
{
    private const int MaxDepth = 16;

    /// <summary>The depth while a rule's state or borrowed messages are put back. No rule starts on this thread meanwhile.</summary>
    private const int PuttingBack = MaxDepth + 1;

    /// <summary>Nobody has asked for a quick rule to run here, so a chain of them soon moves to the pool.</summary>
    private const int MaxDepthOfQuickRules = 4;

    [ThreadStatic]
    private static int depth;

    /// <summary>Rules that were fired too deep, oldest first.</summary>
    [ThreadStatic]
    private static FiringList deferred;

    /// <summary>Rules that an event has fired together with the one that is running. Those of the innermost event come first.</summary>
    [ThreadStatic]
    private static FiringList siblings;

    internal static bool HasRoomForQuickRule => depth < MaxDepthOfQuickRules;

    internal static bool IsPuttingBack => depth == PuttingBack;

    internal static bool HasHeldBack => deferred.First is not null;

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
        if (depth >= MaxDepth)
        {
            firing.Defer(isInsideCall: depth != PuttingBack);
            deferred.Add(firing);
            return;
        }

        depth++;
        try
        {
            firing.RunHere();
        }
        finally
        {
            // A deferred rule is counted as running, and so never throws.
            while (depth == MaxDepth && deferred.TakeFirst() is { } later)
            {
                later.RunHere();
            }

            depth--;
        }
    }

    /// <summary>Reports what failed while an event was matched, and then starts its rules: first those that run elsewhere.</summary>
    internal static void StartAll(FiringList firings)
    {
        Firing? outer = siblings.First;
        siblings.Prepend(firings.ElsewhereFirst());
        UserCode.ReportFailures();

        ExceptionDispatchInfo? unheard = null;
        while (siblings.First != outer && siblings.TakeFirst() is { } firing)
        {
            try
            {
                firing.Start();
            }
            catch (Exception exception)
            {
                // The other rules have their messages already, and must run all the same.
                unheard ??= ExceptionDispatchInfo.Capture(exception);
            }
        }

        unheard?.Throw();
    }

    /// <summary>Holds back the rules that putting back a state will fire. Returns what <see cref="EndPuttingBack"/> needs.</summary>
    internal static int BeginPuttingBack()
    {
        int outer = depth;
        depth = PuttingBack;
        return outer;
    }

    internal static void EndPuttingBack(int outer) => depth = outer;

    /// <summary>Runs the rules that were held back. At the depth limit, a <see cref="Run"/> further out will.</summary>
    internal static void RunHeldBack()
    {
        while (depth < MaxDepth && deferred.TakeFirst() is { } firing)
        {
            Run(firing);
        }
    }

    /// <summary>Hands the rules that are still to run to the pool, since a thread about to block may be waiting for one of them.</summary>
    internal static void ReleaseWaiting()
    {
        while ((deferred.TakeFirst() ?? siblings.TakeFirst()) is { } firing)
        {
            firing.StartElsewhere();
        }
    }
}
