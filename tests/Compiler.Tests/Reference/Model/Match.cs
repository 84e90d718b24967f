namespace JoinGen.Compiler.Tests.Reference;

internal sealed record Message(Channel Channel, object?[] Arguments, int Arrival, TimeSpan SentAt = default)
{
    public CancellationToken Token { get; init; }

    /// <summary>What its state or its limit counts for.</summary>
    public Place Place => new(Channel, Channel.IsKeyed ? Arguments[0] : null);
}

/// <summary>A channel, or one key of a channel that has keys.</summary>
internal sealed record Place(Channel Channel, object? Key);

/// <summary>One way to fire a rule: the messages for each of its atoms, oldest first, and none for an absence.</summary>
internal sealed record Match(Fit Fit, Message[][] ByAtom, Rank Rank, long Distance, int Declared)
{
    /// <summary>The step after the table's last row: earlier atoms get the older messages.</summary>
    public const int AtomOrderRow = 10;

    public static readonly Comparer<Match> BestFirst = Comparer<Match>.Create((x, y) => x.Against(y).Order);

    public Rule Rule => Fit.Rule;

    public IEnumerable<Message> Messages => ByAtom.SelectMany(messages => messages);

    /// <summary>The messages that a firing removes, oldest first.</summary>
    public Message[] Taken { get; } =
        [.. ByAtom.Where((_, i) => Fit.Rule.Atoms[i].Takes).SelectMany(messages => messages).OrderBy(message => message.Arrival)];

    public bool UsesUp(Channel channel) => Rule.Atoms.Zip(ByAtom).Any(pair => pair.First.Kind == AtomKind.Take && pair.First.Channel == channel && pair.Second.Length > 0);

    /// <summary>The first row that tells two matches apart, and a negative order if this one wins there.</summary>
    public (int Row, int Order) Against(Match other) => Differences(other).Index().FirstOrDefault(row => row.Item != 0);

    private IEnumerable<int> Differences(Match other)
    {
        foreach ((int mine, int theirs) in Rank.Rows.Zip(other.Rank.Rows))
        {
            yield return theirs.CompareTo(mine);
        }

        yield return Distance != other.Distance || !Rule.MeetsOtherClasses ? Distance.CompareTo(other.Distance) : other.Extensions(this) - Extensions(other);
        yield return OlderFirst(Taken, other.Taken);
        yield return Declared.CompareTo(other.Declared);
        yield return OlderFirst(Messages, other.Messages);
    }

    /// <summary>How often an interface that this match tests extends one that the other tests.</summary>
    private int Extensions(Match other) =>
        Fit.TypeTests.Sum(mine => other.Fit.TypeTests.Count(theirs => mine.Tested.IsInterface && theirs.Tested.IsInterface && theirs.Tested.IsAssignableFrom(mine.Tested)));

    // The end marker is younger than any message, so a list that runs out loses.
    private static IEnumerable<int> Arrivals(IEnumerable<Message> messages) => messages.Select(message => message.Arrival).Append(int.MaxValue);

    private static int OlderFirst(IEnumerable<Message> x, IEnumerable<Message> y) =>
        Arrivals(x).Zip(Arrivals(y), (a, b) => a.CompareTo(b)).FirstOrDefault(order => order != 0);
}
