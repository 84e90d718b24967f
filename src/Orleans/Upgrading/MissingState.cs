using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Upgrading;

/// <summary>
/// A stored state that this build cannot read. The channels that may stand for it, and all that rules tie to them, are stopped:
/// they get no seed, their messages are kept unmatched, and their callers get an error. So a build that can read it finds all as it was.
/// </summary>
/// <param name="StoredName">The state's channel, as the store has it.</param>
/// <param name="Problem">What to tell callers.</param>
/// <param name="Stopped">The indexes of the channels that are stopped.</param>
internal sealed record MissingState(string StoredName, string Problem, HashSet<int> Stopped)
{
    public static List<MissingState> Find(DurablePartition partition, LayoutRecord? layout, IEnumerable<Entry> unreadable)
    {
        DurableClass type = partition.Class;
        ChannelShapes shapes = partition.Reader.Shapes;

        // Version 1 does not list its states, but most are among the channels that its constructor started.
        string[] storedStates = layout?.States ?? layout?.Started ?? [];
        DurableChannel[] states = [.. type.Channels.Where(channel => channel.IsState)];
        DurableChannel[] newStates = [.. states.Except(storedStates.Select(shapes.ChannelOf)).OfType<DurableChannel>()];
        List<MissingState> missing = [];
        foreach (Entry entry in unreadable.DistinctBy(entry => entry.Record.Channel))
        {
            string name = entry.Record.Channel;
            DurableChannel[] namesakes = Array.FindAll(states, state => name.StartsWith(state.Name + "/", StringComparison.Ordinal));
            bool isState = storedStates.Contains(name) || (layout?.States is null && namesakes.Length > 0);
            if (isState)
            {
                string problem = $"{type.Name} \"{partition.Address.Key}\" has the stored state {name}, which this build cannot read. "
                    + $"{entry.Problem} "
                    + "Give the class a method marked [Formerly] that reads it, or go back to a build that can.";
                missing.Add(new MissingState(name, problem, TiedTo(namesakes.Length > 0 ? namesakes : newStates, type.Table)));
            }
        }

        return missing;
    }

    private static HashSet<int> TiedTo(DurableChannel[] channels, RuleTable table)
    {
        HashSet<int> tied = [.. channels.Select(channel => channel.Index)];
        for (int before = 0; before != tied.Count;)
        {
            before = tied.Count;
            foreach (JoinRule rule in table.Rules.Where(rule => rule.Row.Atoms.Any(atom => tied.Contains(atom.Channel))))
            {
                tied.UnionWith(rule.Row.Atoms.Select(atom => atom.Channel));
            }
        }

        return tied;
    }
}
