using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Copies the pending messages of every matcher of an object at one instant.</summary>
internal static class Snapshot
{
    public static PendingMessage[] Take(JoinCore core, Gather what = Gather.Pending) => [.. core.GivenBack, .. TakeFromGroups(core, what)];

    /// <summary>Reads without locking: for a caller that holds the locks, or a debugger that has stopped every thread.</summary>
    public static PendingMessage[] Read(JoinGroup[] matchers, Gather what = Gather.Pending) =>
        [.. matchers.SelectMany(matcher => matcher.ReadMessages(what).Select(message => new PendingMessage(matcher.Core.Table, message)))];

    private static PendingMessage[] TakeFromGroups(JoinCore core, Gather what)
    {
        while (true)
        {
            // Only this method holds two locks at once, and always in this order.
            JoinGroup[] matchers = core.AllMatchers();
            JoinGroup[] closed = Array.FindAll(matchers, matcher => matcher is not OpenGroup);
            foreach (JoinGroup matcher in closed)
            {
                matcher.Enter();
            }

            try
            {
                // A matcher made since the list was read may hold what a rule has just moved out of another.
                if (core.AllMatchers().Length == matchers.Length)
                {
                    return [.. matchers.SelectMany(matcher => matcher is OpenGroup ? ReadInNet(matcher, what) : Read([matcher], what))];
                }
            }
            finally
            {
                foreach (JoinGroup matcher in closed)
                {
                    matcher.Exit();
                }
            }
        }
    }

    /// <summary>Two matchers of one object may be in the same net, so its lock is held for one at a time.</summary>
    private static PendingMessage[] ReadInNet(JoinGroup matcher, Gather what)
    {
        matcher.Lock();
        try
        {
            return Read([matcher], what);
        }
        finally
        {
            matcher.Unlock();
        }
    }
}
