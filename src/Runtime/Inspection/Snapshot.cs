using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Copies the pending messages of every group of an object at one instant.</summary>
internal static class Snapshot
{
    public static PendingMessage[] Take(JoinCore core, Gather what = Gather.Pending) => [.. core.GivenBack, .. TakeFromGroups(core, what)];

    /// <summary>Reads without locking: for a caller that holds the locks, or a debugger that has stopped every thread.</summary>
    public static PendingMessage[] Read(JoinGroup[] groups, Gather what = Gather.Pending) =>
        [.. groups.SelectMany(group => group.ReadMessages(what).Select(message => new PendingMessage(group.Core.Table, message)))];

    private static PendingMessage[] TakeFromGroups(JoinCore core, Gather what)
    {
        while (true)
        {
            // Only this method holds two locks at once, and always in this order.
            JoinGroup[] groups = core.AllGroups();
            JoinGroup[] closed = Array.FindAll(groups, group => group is not OpenGroup);
            foreach (JoinGroup group in closed)
            {
                group.Enter();
            }

            try
            {
                // A group made since the list was read may hold what a rule has just moved out of another.
                if (core.AllGroups().Length == groups.Length)
                {
                    return [.. groups.SelectMany(group => group is OpenGroup ? ReadInNet(group, what) : Read([group], what))];
                }
            }
            finally
            {
                foreach (JoinGroup group in closed)
                {
                    group.Exit();
                }
            }
        }
    }

    /// <summary>Two groups of one object may be in the same net, so its lock is held for one at a time.</summary>
    private static PendingMessage[] ReadInNet(JoinGroup group, Gather what)
    {
        group.Lock();
        try
        {
            return Read([group], what);
        }
        finally
        {
            group.Unlock();
        }
    }
}
