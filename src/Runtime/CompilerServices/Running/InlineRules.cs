namespace JoinGen.CompilerServices;

/// <summary>Keeps the stack bounded when inline rules complete each other's matches.</summary>
internal static class InlineRules
{
    private const int MaxDepth = 16;

    [ThreadStatic]
    private static int depth;

    [ThreadStatic]
    private static Queue<Firing>? deferred;

    /// <summary>Runs a rule now or, past the depth limit, as soon as the rule that is running returns.</summary>
    public static void Run(Firing firing)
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
    public static void QueueDeferred()
    {
        while (deferred is { Count: > 0 })
        {
            deferred.Dequeue().Queue();
        }
    }
}
