namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Turns some of a class's atoms into reads, absences, groups and timeouts. Each number is a chance in percent.</summary>
internal sealed class RandomAtoms(Dice dice, int reads = 0, int absences = 0, int groups = 0, int timeouts = 0, int limits = 0)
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
        _ => new(dice),
    };

    public int? Limit() => dice.Sometimes(limits) ? dice.Pick(1, 1, 2, 2, 3, 4) : null;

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

        if (atoms.Any(atom => atom.Delay is not null))
        {
            timed.UnionWith(channels);
        }

        return atoms;
    }

    /// <summary>Whether the atom keeps its rule from firing for ever at one instant.</summary>
    private static bool EndsChain(Atom atom) =>
        atom is { Kind: AtomKind.Take, IsRequired: true } && (atom.Channel.Kind != ChannelKind.State || atom.Delay?.Value > TimeSpan.Zero);

    private Atom On(Channel channel, bool mayWait)
    {
        bool isState = channel.Kind == ChannelKind.State;
        AtomKind kind = !isState && dice.Sometimes(absences) ? AtomKind.Absence : !channel.Replies && dice.Sometimes(reads) ? AtomKind.Read : AtomKind.Take;
        return new Atom(channel)
        {
            Kind = kind,
            Size = isState || !dice.Sometimes(groups) ? null : dice.Pick(kind == AtomKind.Absence ? ExactSizes : Sizes),
            Delay = mayWait && dice.Sometimes(timeouts) ? dice.Pick(Delays) : null,
        };
    }
}
