namespace JoinGen.Compiler.Tests.Reference;

internal sealed record Message(Channel Channel, object?[] Arguments, int Arrival);

/// <summary>One way to fire a rule: a message for each of its atoms.</summary>
internal sealed record Match(Fit Fit, Message[] Messages, Rank Rank, long Distance, int Declared)
{
    /// <summary>The step after the table's last row: earlier atoms get the older messages.</summary>
    public const int AtomOrderRow = 10;

    public static readonly Comparer<Match> BestFirst = Comparer<Match>.Create((x, y) => x.Against(y).Order);

    public Rule Rule => Fit.Rule;

    /// <summary>The first row that tells two matches apart, and a negative order if this one wins there.</summary>
    public (int Row, int Order) Against(Match other) => Differences(other).Index().FirstOrDefault(row => row.Item != 0);

    private IEnumerable<int> Differences(Match other)
    {
        foreach ((int mine, int theirs) in Rank.Rows.Zip(other.Rank.Rows))
        {
            yield return theirs.CompareTo(mine);
        }

        yield return Distance.CompareTo(other.Distance);
        yield return OlderFirst(Arrivals().Order(), other.Arrivals().Order());
        yield return Declared.CompareTo(other.Declared);
        yield return OlderFirst(Arrivals(), other.Arrivals());
    }

    private IEnumerable<int> Arrivals() => Messages.Select(message => message.Arrival);

    // The end marker is younger than any message, so a list that runs out loses.
    private static int OlderFirst(IEnumerable<int> x, IEnumerable<int> y) =>
        x.Append(int.MaxValue).Zip(y.Append(int.MaxValue), (a, b) => a.CompareTo(b)).FirstOrDefault(order => order != 0);
}
