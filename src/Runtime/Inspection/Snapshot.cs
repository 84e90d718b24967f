using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Copies the pending messages of every group of an object at one instant.</summary>
internal static class Snapshot
{
    public static PendingMessage[] Take(JoinCore core)
    {
        while (true)
        {
            // Only this method holds two locks at once, and always in this order.
            JoinGroup[] groups = core.AllGroups();
            Array.ForEach(groups, group => group.Enter());
            try
            {
                // A group made since the list was read may hold what a rule has just moved out of another.
                if (core.AllGroups().Length == groups.Length)
                {
                    return Read(groups);
                }
            }
            finally
            {
                Array.ForEach(groups, group => group.Exit());
            }
        }
    }

    /// <summary>Reads without locking: for a caller that holds the locks, or a debugger that has stopped every thread.</summary>
    public static PendingMessage[] Read(JoinGroup[] groups) =>
        [.. groups.SelectMany(group => group.ReadMessages(callersOnly: false).Select(message => new PendingMessage(group.Core.Table, message)))];
}
