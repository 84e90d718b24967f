namespace JoinGen.CompilerServices;

/// <summary>The pending messages of one channel. They are a backlog unless they are meant to stay.</summary>
internal readonly record struct ChannelCount(string Class, string Name, bool IsBacklog, long Count);

/// <summary>How many messages an object has, found without copying them.</summary>
/// <param name="Pending">For each channel, also those that are empty.</param>
/// <param name="OldestCaller">The timestamp of the call that has waited longest, if the object notes those.</param>
internal sealed record PendingCounts(List<ChannelCount> Pending, long? OldestCaller)
{
    /// <summary>Each matcher is read at its own instant.</summary>
    public static PendingCounts Of(JoinCore core)
    {
        List<ChannelCount> pending = [];
        long? oldest = null;
        JoinGroup[] matchers = core.AllMatchers();
        foreach (JoinCore part in core.CoresOfObject)
        {
            var collector = new MessageCollector(part.Table.Channels.Length, findsCallers: part.TimesCalls);
            foreach (JoinGroup matcher in matchers.Where(matcher => matcher.Core == part))
            {
                matcher.Count(collector);
            }

            pending.AddRange(part.Table.Channels.Index()
                .Where(channel => !channel.Item.IsStatic && (!channel.Item.IsOpen || part is Hub.OwnCore))
                .Select(channel => new ChannelCount(
                    part.Table.ClassName,
                    channel.Item.Name,
                    !part.Table.IsStock(channel.Index),
                    collector.Counts[channel.Index])));
            oldest = collector.OldestCaller < oldest ? collector.OldestCaller : oldest ?? collector.OldestCaller;
        }

        return new PendingCounts(pending, oldest);
    }
}
