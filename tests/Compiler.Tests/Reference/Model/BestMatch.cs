namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The best-match table by brute force: try every rule on every choice of messages, and sort what fits.</summary>
internal sealed class BestMatch(params Rule[] rules)
{
    private const long InterfaceDistance = 1_000;
    private const long ObjectDistance = 1_000_000;

    private readonly Rank[] ranks = [.. rules.Select(rule => new Rank(rule))];

    /// <summary>Every match that the messages allow, the winner first.</summary>
    public Match[] Among(IReadOnlyList<Message> pending) =>
    [
        .. rules
            .SelectMany((rule, i) => Extend(new Fit(rule), [], pending)
                .Select(found => new Match(found.Fit, found.Taken, ranks[i], found.Fit.TypeTests.Sum(test => Distance(test.Actual, test.Tested, ranks[i])), i)))
            .Order(Match.BestFirst),
    ];

    /// <summary>Whether a message fits some atom's own pattern, and so may wait for a reply.</summary>
    public bool CouldTake(Message message) =>
        rules.Any(rule => rule.Atoms.Any(atom => new Fit(rule).With(atom, message) is Fit fit && (rule.Atoms.Length > 1 || fit.PassesGuard)));

    private static IEnumerable<(Fit Fit, Message[] Taken)> Extend(Fit fit, Message[] taken, IReadOnlyList<Message> pending)
    {
        if (taken.Length == fit.Rule.Atoms.Length)
        {
            return fit.PassesGuard ? [(fit, taken)] : [];
        }

        return pending.Except(taken).SelectMany(message =>
            fit.With(fit.Rule.Atoms[taken.Length], message) is Fit next ? Extend(next, [.. taken, message], pending) : []);
    }

    private long Distance(Type actual, Type tested, Rank rank)
    {
        if (tested.IsInterface)
        {
            Type[] rivals =
            [
                .. ranks.Where(other => other.Rows.SequenceEqual(rank.Rows))
                    .SelectMany(other => other.TestedTypes)
                    .Where(type => type.IsInterface && type.IsAssignableFrom(actual)),
            ];
            return InterfaceDistance + LongestChain(tested, rivals);
        }

        return tested == typeof(object) ? ObjectDistance
            : tested == actual ? 0
            : 1 + Distance(actual.BaseType!, tested, rank);
    }

    private static int LongestChain(Type root, Type[] interfaces) =>
        interfaces.Where(type => type != root && root.IsAssignableFrom(type)).Select(type => 1 + LongestChain(type, interfaces)).DefaultIfEmpty().Max();
}
