namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Counts what the model saw happen, so that a run of dull classes cannot pass for agreement.</summary>
internal sealed class Coverage
{
    public const string Firing = "firing";
    public const string Withdrawal = "withdrawal";
    public const string NullKey = "join on null";
    public const string CompositeKey = "join on several values";
    public const string RepeatedChannel = "repeated channel";
    public const string Guard = "guard";
    public const string NamedReply = "named reply";
    public const string SimpleStateRule = "simple rule on state";
    public const string Read = "read";
    public const string Absence = "absence";
    public const string CountedAbsence = "absence with a size";
    public const string KeyedGroup = "group with a key";
    public const string EmptyGroup = "empty group";
    public const string ReadGroup = "read group";
    public const string SizeFromMember = "size from a member";
    public const string GuardOverList = "guard over a list";
    public const string GroupReply = "replies to a group";
    public const string TimedRead = "read after a time";
    public const string TimedAbsence = "absence after a time";
    public const string TimedGroup = "group after a time";
    public const string TimedState = "state after a time";
    public const string WokenByTimer = "woken by the timer";
    public const string WokenByFiring = "woken by a firing";
    public const string WokenByWithdrawal = "woken by a withdrawal";
    public const string JumpOverDeadlines = "jump over several deadlines";
    public const string AcceptedAtLimit = "accepted at the limit";
    public const string WokenByAttaching = "woken by attaching";
    public const string WokenByDetaching = "woken by detaching";
    public const string Stranded = "caller stranded by detaching";
    public const string Claim = "claim";
    public const string EqualClaims = "equal claims";
    public const string KeyedState = "state with a key";
    public const string Borrow = "borrowing";
    public const string BorrowedGroup = "borrowed group";
    public const string Kept = "send to a borrowed key";
    public const string WokenByEnd = "woken by the end of a rule";
    public const string SenderAccepted = "waiting sender accepted";
    public const string SenderWithdrawn = "waiting sender withdrawn";
    public const string KeyedLimit = "limit for a key";
    public const string Oldest = "oldest";
    public const string Order = "order";
    public const string OrderAndGuard = "order and guard";
    public const string OwnDelay = "delay of the message's own";
    public const string StaticDelay = "delay from a static field";
    public const string Chain = "size or delay from a chain";
    public const string StoppedOnToken = "rule stopped on its caller's token";
    public const string StatePutBack = "state put back";
    public const string TwoMembers = "one channel through two members";

    private readonly SortedDictionary<string, int> counts = new(StringComparer.Ordinal);

    public int this[string what] => counts.GetValueOrDefault(what);

    public static string Atoms(int count) => $"{count} atoms";

    public static string BetweenRules(int row) => $"row {row} between rules";

    public static string BetweenObjects(int row) => $"row {row} between objects";

    public static string WithinRule(int row) => $"row {row} within a rule";

    public void Add(string what) => counts[what] = this[what] + 1;

    public void Add(Coverage other)
    {
        foreach ((string what, int count) in other.counts)
        {
            counts[what] = this[what] + count;
        }
    }

    /// <summary>Counts a firing, and the rows at which it beat each rule's next best match.</summary>
    public void AddFiring(Match[] bestFirst)
    {
        Match best = bestFirst[0];
        Rule rule = best.Rule;
        string[] keys = [.. best.Rank.SharedVariables];
        (string What, bool Happened)[] features =
        [
            (Firing, true),
            (Atoms(rule.Atoms.Length), true),
            (NullKey, keys.Any(key => best.Fit.Variables[key] is null)),
            (CompositeKey, keys.Length > 1),
            (RepeatedChannel, rule.Atoms.DistinctBy(atom => atom.Channel).Count() < rule.Atoms.Length),
            (TwoMembers, rule.JoinsAliases),
            (Guard, rule.Guard is not null),
            (Order, rule.Order.Length > 0),
            (OrderAndGuard, rule is { Order.Length: > 0, Guard: not null }),
            (NamedReply, rule.Atoms.Any(atom => atom.ReplyName is not null)),
            (SimpleStateRule, !rule.Logs && rule.Atoms.Any(atom => atom.Channel.Kind == ChannelKind.State)),
            (GuardOverList, rule.Guard is Expression.Binary { Left: Expression.Count or Expression.Sum }),
            .. rule.Atoms.Zip(best.ByAtom).SelectMany(pair => FeaturesOf(pair.First, pair.Second.Length, keys)),
        ];
        IEnumerable<string> contests = bestFirst.Skip(1).DistinctBy(rival => rival.Declared)
            .Select(rival => rival.Declared == best.Declared ? WithinRule(best.Against(rival).Row)
                : rival.Rule.Owner == rule.Owner ? BetweenRules(best.Against(rival).Row)
                : BetweenObjects(best.Against(rival).Row));
        foreach (string what in features.Where(feature => feature.Happened).Select(feature => feature.What).Union(contests))
        {
            Add(what);
        }
    }

    public override string ToString() => string.Join(", ", counts.Select(count => $"{count.Key}: {count.Value}"));

    private static (string What, bool Happened)[] FeaturesOf(Atom atom, int messages, string[] keys) =>
    [
        (Claim, atom.IsClaim),
        (Oldest, atom.IsOldest),
        (KeyedState, atom is { Takes: true, Channel: { Kind: ChannelKind.State, IsKeyed: true } }),
        (Borrow, atom.Kind == AtomKind.Borrow),
        (BorrowedGroup, messages > 1 && atom.Kind == AtomKind.Borrow),
        (Read, atom.Kind == AtomKind.Read),
        (Absence, atom.Kind == AtomKind.Absence),
        (CountedAbsence, atom is { Kind: AtomKind.Absence, Size: not null }),
        (KeyedGroup, messages > 1 && keys.Any(key => atom.Arguments.Any(argument => argument.Binds(key)))),
        (EmptyGroup, atom.IsGroup && messages == 0),
        (ReadGroup, messages > 1 && atom.Kind == AtomKind.Read),
        (SizeFromMember, (atom.Size?.Least.Member ?? atom.Size?.Most?.Member) is not null),
        (OwnDelay, atom.DelayArgument is not null),
        (StaticDelay, atom is { DelayArgument: null, Delay.Member.IsStatic: true }),
        (Chain, atom.Size?.Most?.Member == Member.ChainedBatch || (atom.DelayArgument is null && atom.Delay?.Member == Member.ChainedPatience)),
        (GroupReply, messages > 1 && atom.HasCallers),
        (TimedRead, atom is { Kind: AtomKind.Read, Delay: not null }),
        (TimedAbsence, atom is { Kind: AtomKind.Absence, Delay: not null }),
        (TimedGroup, messages > 1 && atom.Delay is not null),
        (TimedState, atom is { Channel.Kind: ChannelKind.State, Delay: not null }),
    ];
}
