namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The best-match table by brute force: try every rule on every choice of messages, and sort what fits.</summary>
internal sealed class BestMatch(params Rule[] rules)
{
    private const long InterfaceDistance = 1_000;
    private const long ObjectDistance = 1_000_000;

    private readonly Rank[] ranks = [.. rules.Select(rule => new Rank(rule))];

    /// <summary>Which of the rules count for now.</summary>
    public Func<Rule, bool> Counts { get; init; } = _ => true;

    /// <summary>Every match that the messages allow, the winner first.</summary>
    /// <param name="pending">The messages, oldest first.</param>
    /// <param name="now">The time up to which deadlines have been served.</param>
    /// <param name="isHeld">Whether a rule holds a key.</param>
    public Match[] Among(IReadOnlyList<Message> pending, TimeSpan now = default, Func<Place, bool>? isHeld = null) =>
    [
        .. rules
            .SelectMany((rule, i) => !Counts(rule) ? [] : new Choices(rule, pending, now, isHeld ?? (_ => false)).All()
                .Select(found => new Match(found.Fit, found.ByAtom, ranks[i], found.Fit.TypeTests.Sum(test => Distance(test.Actual, test.Tested, i)), i)))
            .Order(Match.BestFirst),
    ];

    /// <summary>Whether a message fits the own pattern of some atom that takes it, and so may wait for a reply.</summary>
    public bool CouldTake(Message message) => rules.Any(rule => rule.Atoms.Any(atom =>
        atom.Kind == AtomKind.Take && new Fit(rule).With(atom, message) is Fit fit && (rule.Atoms is not [{ Size: null, IsOldest: false }] || fit.PassesGuard)));

    private long Distance(Type actual, Type tested, int rule)
    {
        if (tested.IsInterface)
        {
            // Rules that meet other classes have no fixed rivals: Match compares their interfaces pair by pair.
            Type[] rivals = rules[rule].MeetsOtherClasses ? [] :
            [
                .. ranks.Where((other, i) => rules[i].Owner == rules[rule].Owner && other.Rows.SequenceEqual(ranks[rule].Rows))
                    .SelectMany(other => other.TestedTypes)
                    .Where(type => type.IsInterface && type.IsAssignableFrom(actual)),
            ];
            return InterfaceDistance + LongestChain(tested, rivals);
        }

        return tested == typeof(object) ? ObjectDistance
            : tested == actual ? 0
            : 1 + Distance(actual.BaseType!, tested, rule);
    }

    private static int LongestChain(Type root, Type[] interfaces) =>
        interfaces.Where(type => type != root && root.IsAssignableFrom(type)).Select(type => 1 + LongestChain(type, interfaces)).DefaultIfEmpty().Max();
}
