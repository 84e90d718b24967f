namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Turns some of a class's atoms into reads, absences, groups and timeouts. Each number is a chance in percent.</summary>
internal sealed class RandomAtoms(
    Dice dice,
    int reads = 0,
    int absences = 0,
    int groups = 0,
    int timeouts = 0,
    int limits = 0,
    int claims = 0,
    int borrows = 0,
    int fullModes = 0,
    int oldest = 0,
    int farMembers = 0,
    int ownDelays = 0,
    int tokens = 0)
{
    private static readonly Amount<int> Zero = new(0), One = new(1), Two = new(2), Three = new(3), Batch = new(Member.Batch);

    private static readonly GroupSize[] ExactSizes = [new(Two, Two), new(Two, Two), new(Three, Three), new(Batch, Batch)];

    private static readonly GroupSize[] Sizes =
    [
        .. ExactSizes, new(One, null), new(Two, null), new(Batch, null),
        new(One, Two), new(Two, Three), new(One, Batch), new(new(Member.Level), Three), new(Zero, null), new(Zero, null), new(Zero, Two), new(Zero, Batch),
    ];

    private static readonly Amount<TimeSpan>[] Delays =
    [
        new(TimeSpan.FromSeconds(1)), new(TimeSpan.FromSeconds(1)), new(TimeSpan.FromSeconds(2)), new(TimeSpan.FromSeconds(3)),
        new(TimeSpan.FromMilliseconds(1500)), new(Member.Patience), new(Member.NoWait),
    ];

    private readonly HashSet<Channel> timed = [];

    public static RandomAtoms For(Dice dice, ClassShape shape) => shape switch
    {
        ClassShape.ReadsAndAbsences => new(dice, reads: 30, absences: 40, limits: 45),
        ClassShape.Groups => new(dice, reads: 10, absences: 10, groups: 55, limits: 20),
        ClassShape.Timeouts => new(dice, reads: 20, absences: 10, groups: 20, timeouts: 50, limits: 10),
        ClassShape.Everything => new(dice, reads: 25, absences: 30, groups: 40, timeouts: 30, limits: 30),
        ClassShape.PartialKeyWithAgenda => new(dice, reads: 15, absences: 10, groups: 20, timeouts: 10),
        ClassShape.Batches => new(dice, absences: 10, groups: 80, timeouts: 50),
        ClassShape.KeyedStates => new(dice, reads: 15, absences: 5, groups: 10, timeouts: 10, claims: 40, borrows: 15),
        ClassShape.Borrowing => new(dice, reads: 10, absences: 10, groups: 20, timeouts: 15, limits: 25, claims: 15, borrows: 45, fullModes: 40),
        ClassShape.FullChannels => new(dice, reads: 10, absences: 10, groups: 20, timeouts: 10, limits: 80, borrows: 5, fullModes: 90),
        ClassShape.Ordered or ClassShape.OrderedKeys or ClassShape.Bounds => new(dice, reads: 10, absences: 8, groups: 10, timeouts: 12, limits: 10, borrows: 10, oldest: 20),
        ClassShape.Durations => new(dice, reads: 15, absences: 10, groups: 25, timeouts: 60, borrows: 15, farMembers: 60, ownDelays: 70),
        ClassShape.CallerTokens => new(dice, reads: 10, claims: 15, borrows: 45, tokens: 90),
        _ => new(dice),
    };

    public Member Level() => dice.Sometimes(farMembers) ? Member.ChainedLevel : Member.Level;

    /// <summary>The argument that is to say how long the atom's message waits, if any.</summary>
    public int? DelayArgumentOf(Atom atom)
    {
        // A message of no duration is due at once, so a rule that gives it back would never stop.
        bool mayHaveOne = atom is { Delay: not null, Size: null, Kind: AtomKind.Read } or { Delay: not null, Size: null, Kind: AtomKind.Take, Channel.Kind: not ChannelKind.State };
        int index = Array.IndexOf(atom.Channel.Parameters, typeof(TimeSpan));
        return mayHaveOne && index >= 0 && dice.Sometimes(ownDelays) ? index : null;
    }

    /// <summary>May name the token of a rule's one caller, where stopping on it loses no message.</summary>
    public Atom[] WithToken(Atom[] atoms)
    {
        Atom[] usedUp = Array.FindAll(atoms, atom => atom is { Kind: AtomKind.Take, Channel.Kind: not ChannelKind.State });
        return usedUp is [{ HasCallers: true, Size: null, Channel.IsCancellable: true } caller] && dice.Sometimes(tokens)
            ? Array.ConvertAll(atoms, atom => ReferenceEquals(atom, caller) ? atom with { NamesToken = true } : atom)
            : atoms;
    }

    public int? Limit() => dice.Sometimes(limits) ? dice.Pick(1, 1, 2, 2, 3, 4) : null;

    /// <summary>May give a limited channel a key, a limit from a member, and another way to be full.</summary>
    public Channel WithCapacity(Channel channel)
    {
        if (channel.Limit is null || !dice.Sometimes(fullModes))
        {
            return channel;
        }

        JoinFullMode mode = channel.Replies ? JoinFullMode.Throw : dice.Pick(JoinFullMode.Wait, JoinFullMode.Wait, JoinFullMode.DropOldest, JoinFullMode.DropWrite, JoinFullMode.Throw);
        bool mayBeZero = mode is JoinFullMode.DropOldest or JoinFullMode.DropWrite;
        int limit = dice.Pick(1, 1, 2, 2, mayBeZero ? 0 : 3);
        return channel with
        {
            FullMode = mode,
            Limit = limit,
            ReadsLimit = Member.Batch.Value.Equals(limit) && dice.Percent(50),
            IsKeyed = channel.Parameters is [{ IsArray: false }, ..] && dice.Percent(40),
            IsCancellable = channel.IsCancellable || (mode == JoinFullMode.Wait && dice.Percent(60)),
        };
    }

    public bool WantsWatcher() => dice.Sometimes(2 * absences);

    /// <summary>The atoms of a rule that waits for another channel to empty.</summary>
    public Atom[] Watch(Channel watcher, Channel watched) =>
        [new Atom(watcher), new Atom(watched) { Kind = AtomKind.Absence, Size = dice.Sometimes(groups) ? dice.Pick(ExactSizes) : null }];

    /// <summary>The atoms of a rule, still without their patterns.</summary>
    public Atom[] On(Channel[] channels)
    {
        // Rules that have nothing in common may start in any order at the same deadline, so those with timeouts are tied together.
        bool mayWait = timed.Count == 0 || timed.Overlaps(channels);
        Atom[] atoms;
        do
        {
            atoms = [.. channels.Select(channel => On(channel, mayWait))];
        }
        while (!atoms.Any(EndsChain));

        bool MayBeOldest(Atom atom) => atom is { Kind: AtomKind.Take, Size: null } && atoms.Count(other => other.Channel == atom.Channel) == 1;
        atoms = Array.ConvertAll(atoms, atom => MayBeOldest(atom) && dice.Sometimes(oldest) ? atom with { IsOldest = true } : atom);
        if (atoms.Any(atom => atom.Delay is not null))
        {
            timed.UnionWith(channels);
        }

        return atoms;
    }

    /// <summary>Whether the atom keeps its rule from firing for ever at one instant.</summary>
    private static bool EndsChain(Atom atom) =>
        atom is { Takes: true, IsRequired: true } && (atom is { Kind: AtomKind.Take, Channel.Kind: not ChannelKind.State } || atom.Delay?.Value > TimeSpan.Zero);

    private Atom On(Channel channel, bool mayWait)
    {
        bool isState = channel.Kind == ChannelKind.State;
        if (isState && dice.Sometimes(claims))
        {
            return new Atom(channel) { Kind = AtomKind.Absence };
        }

        if (channel is { Replies: false, IsOpen: false, FullMode: not JoinFullMode.DropOldest } && dice.Sometimes(borrows))
        {
            return !isState && dice.Sometimes(groups)
                ? new Atom(channel) { Kind = AtomKind.Borrow, Size = Size(Sizes) }
                : new Atom(channel) { Kind = AtomKind.Borrow, Delay = mayWait && dice.Sometimes(timeouts) ? Delay() : null };
        }

        AtomKind kind = !isState && dice.Sometimes(absences) ? AtomKind.Absence : !channel.Replies && dice.Sometimes(reads) ? AtomKind.Read : AtomKind.Take;
        return new Atom(channel)
        {
            Kind = kind,
            Size = isState || !dice.Sometimes(groups) ? null : Size(kind == AtomKind.Absence ? ExactSizes : Sizes),
            Delay = mayWait && dice.Sometimes(timeouts) ? Delay() : null,
        };
    }

    private GroupSize Size(GroupSize[] usual) => dice.Sometimes(farMembers) ? new(new(Member.ChainedBatch), new(Member.ChainedBatch)) : dice.Pick(usual);

    private Amount<TimeSpan> Delay() => dice.Sometimes(farMembers) ? new(dice.Pick(Member.Grace, Member.ChainedPatience)) : dice.Pick(Delays);
}
