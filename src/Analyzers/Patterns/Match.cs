using JoinGen.Analyzers.Spaces;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Analyzers.Patterns;

/// <summary>When a rival's <c>after</c> is sure to have run out.</summary>
internal enum Timing
{
    /// <summary>At the moment that the match fits: if it is no longer than the match's own.</summary>
    Same,

    /// <summary>Before the event that completes the match: if it is shorter.</summary>
    Earlier,
}

/// <summary>An unknown set of messages that fits one rule, and the ways in which other rules can fit the same messages.</summary>
internal sealed class Match
{
    /// <summary>A larger group is stood for by this many of its messages, and is nobody's rival.</summary>
    private const int LargestGroup = 4;

    private readonly BoundClass bound;
    private readonly BoundRule rule;
    private readonly Budget budget;
    private readonly Dictionary<Message, Atom> roles = [];

    public Match(BoundClass bound, BoundRule rule, Budget budget)
    {
        this.bound = bound;
        this.rule = rule;
        this.budget = budget;
        Space = new Space(bound);
        (Atom Atom, Message Message)[] pairs = [.. Singles(rule.Model).Select(atom => (atom, Space.NewMessage(atom.Channel)))];
        Array.ForEach(pairs, pair => roles[pair.Message] = pair.Atom);
        Messages = [.. pairs.Select(pair => pair.Message)];
        (Fits, Distances) = Space.Fits(rule.Model, pairs);
    }

    public Space Space { get; }

    public IReadOnlyList<Message> Messages { get; }

    /// <summary>What the rule asks of the messages, its guard and absences aside.</summary>
    public Formula Fits { get; }

    public IReadOnlyList<TypeTest> Distances { get; }

    /// <summary>The rules that beat this one wherever they fit: by rank, or with all else equal by coming first.</summary>
    public List<Rival> BetterRules() =>
    [
        .. bound.Rules.TakeWhile(other => other != rule).SelectMany(other => Pairings(other, Messages, Timing.Same))
            .Where(rival => rival.Rule.Model.Rank != rule.Model.Rank || (rival.TakesTheSame && rival.HasSameDistance)),
    ];

    public IEnumerable<Rival> EqualRules() =>
        bound.Rules
            .Where(other => other != rule && other.Model.Rank == rule.Model.Rank)
            .SelectMany(other => Pairings(other, Messages, Timing.Same));

    /// <summary>
    /// Between events no rule fits. So for each event that could complete the match, the arrival of one message or a timer,
    /// this lists the rules that would have fitted just before it, whatever their rank.
    /// </summary>
    public List<List<Rival>> RivalsBeforeLastEvent()
    {
        Message[] lastToArrive = [.. Messages.Where(message => roles[message].Delay is not { Member: null, Constant: > 0 })];
        IEnumerable<Message[]> histories = lastToArrive.Length == 0
            ? [[.. Messages]]
            : lastToArrive.Select(last => Messages.Where(message => message != last).ToArray());
        return [.. histories.Select(earlier => bound.Rules.SelectMany(other => Pairings(other, earlier, Timing.Earlier)).ToList())];
    }

    /// <summary>Each way to give a rule's atoms different ones of the messages. Leaving one out only weakens a proof.</summary>
    public IEnumerable<Rival> Pairings(BoundRule other, IReadOnlyList<Message> available, Timing timing)
    {
        if (other.Model.Atoms.Count(atom => atom.IsRequired) > available.Count
            || !other.Model.Atoms.All(atom => !atom.IsRequired || available.Any(message => message.Channel == atom.Channel))
            || !IsSureToFire(other.Model) || bound.NamesOpenChannel(other))
        {
            return [];
        }

        Atom[] atoms = [.. Singles(other.Model)];
        return Assign(0, []).Select(messages =>
        {
            (Formula fits, IReadOnlyList<TypeTest> distances) =
                Space.Fits(other.Model, [.. atoms.Zip(messages, (atom, message) => (atom, message))]);
            bool takesTheSame = messages.Length == Messages.Count
                && !other.Model.Atoms.Concat(rule.Model.Atoms).Any(atom => atom.Size is not null)
                && atoms.Zip(messages, (atom, message) => atom.Kind == roles[message].Kind).All(isSame => isSame);
            return new Rival(other, fits, distances, takesTheSame, Distances);
        });

        IEnumerable<Message[]> Assign(int atom, Message[] chosen) => atom == atoms.Length ? [chosen] : available
            .Where(message => message.Channel == atoms[atom].Channel
                && !chosen.Contains(message)
                && IsRipe(atoms[atom].Delay, roles[message].Delay, timing)
                && budget.TrySpend(Budget.Pairing))
            .SelectMany(message => Assign(atom + 1, [.. chosen, message]));
    }

    /// <summary>The atoms that a match is sure to have a message for, a group as several. Only a group's first is timed.</summary>
    private static IEnumerable<Atom> Singles(Rule rule) => rule.Atoms.Where(atom => atom.IsRequired).SelectMany(atom =>
        Enumerable.Range(
            0,
            (int)Math.Min(LargestGroup, Math.Max(1, atom.Size?.Least.Constant ?? 1))).Select(copy =>
                copy == 0 ? atom : atom with { Delay = null }));

    /// <summary>Whether the rule's atoms fitting is enough for it to fit.</summary>
    private static bool IsSureToFire(Rule rule) => rule is { Guard: null, Order: [] }
        && rule.Atoms.All(atom => !atom.IsOldest && !atom.Kind.IsNegative()
        && (atom.Size is null
            || (atom.Size is { Least: { Member: null, Constant: <= LargestGroup }, Most: null or { Member: null } }
                && rule.Atoms.Count(other => other.Channel == atom.Channel) == 1)));

    private static bool IsRipe(Amount? needed, Amount? waited, Timing timing) =>
        needed is null
        || (needed == waited && needed.Member is not { Kind: MemberKind.Variable } && timing == Timing.Same)
        || (needed.Member is null && waited is { Member: null } && needed.Constant < waited.Constant);
}

/// <summary>Another rule, laid over some of the messages of a <see cref="Match"/>.</summary>
internal sealed class Rival(
    BoundRule rule,
    Formula fits,
    IReadOnlyList<TypeTest> distances,
    bool takesTheSame,
    IReadOnlyList<TypeTest> distancesOfMatch)
{
    public BoundRule Rule => rule;

    public Formula Fits => fits;

    /// <summary>The type tests that row 7 sums over.</summary>
    public IReadOnlyList<TypeTest> Distances => distances;

    /// <summary>Whether it takes exactly the messages that the match takes, so that their ages cannot decide.</summary>
    public bool TakesTheSame => takesTheSame;

    public bool HasSameDistance => AreSame(distances, distancesOfMatch);

    public static Formula Any(IEnumerable<Rival> rivals) => Formula.Any(rivals.Select(rival => rival.Fits));

    public bool HasDistanceOf(Rival other) => AreSame(distances, other.Distances);

    private static bool AreSame(IReadOnlyList<TypeTest> left, IReadOnlyList<TypeTest> right) =>
        left.Count == right.Count && left.All(test => left.Count(test.Equals) == right.Count(test.Equals));
}
