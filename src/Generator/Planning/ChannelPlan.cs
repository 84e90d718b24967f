using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>How one channel's messages are tested, stored and indexed.</summary>
internal sealed class ChannelPlan
{
    /// <summary>What the emitters add to the local of a message, as in <c>paidSlot</c>.</summary>
    private static readonly string[] LocalEndings =
    [
        "Age", "Count", "Entries", "Entry", "First", "Found", "HasKey", "Hold", "Item",
        "Next", "NextKey", "Node", "Oldest", "Place", "Ready", "Size", "Slot", "Sought", "Tries",
    ];

    private readonly NameScope names;
    private readonly List<string> locals = [];

    public ChannelPlan(Channel model, int index, NameScope names)
    {
        Model = model;
        Index = index;
        this.names = names;
        string name = NameScope.Pascal(model.Name);
        Message = names.New(name + "Message");
        OnCall = names.New("On" + name);
        Store = names.New("Store" + name);
        Remove = names.New("Remove" + name);
        Cut = names.New("Cut" + name);
        Test = names.New("Test" + name);
        (Inlet, Consume) = IsOpen ? (names.New(name + "Inlet"), names.New("Consume" + name)) : ("", Remove);
        Field = names.New(NameScope.Camel(model.Name) + (model.IsState ? "State" : "Messages"));
        MessageNames = new NameScope(["Caller", "Origin", Message]);
        Parts = [.. model.Parameters.Select(parameter => MessageNames.New(NameScope.Pascal(parameter.Name)))];
        Tag = model.IsDurable ? MessageNames.New("Tag") : "";
    }

    public Channel Model { get; }

    public int Index { get; }

    public string Message { get; }

    public string OnCall { get; }

    public string Store { get; }

    public string Remove { get; }

    /// <summary>The method that removes a group from the front of a queue.</summary>
    public string Cut { get; }

    public string Test { get; }

    public string Inlet { get; }

    /// <summary>The field of a durable message that ties it to its stored form.</summary>
    public string Tag { get; }

    /// <summary>The method that takes a message for a rule: for an open channel, from all that have a copy of it.</summary>
    public string Consume { get; }

    public bool IsOpen => Model.Open is not null;

    /// <summary>Whether rules tie it to an open channel, so that its matches compete with those of other classes.</summary>
    public bool IsInNet => Locking == Locking.Net;

    /// <summary>Whether a call of it is refused until the object is attached. State may be sent before, as by a constructor.</summary>
    public bool NeedsAttach => !IsOpen && !Model.IsState && Atoms.Exists(atom => atom.Rule.NamesOpenChannel);

    public string Field { get; }

    public NameScope MessageNames { get; }

    /// <summary>The fields of the message that hold the arguments.</summary>
    public IReadOnlyList<string> Parts { get; }

    /// <summary>Where the channel stands in rules, best rank first.</summary>
    public List<AtomPlan> Atoms { get; } = [];

    /// <summary>The searches that a call makes before its message is stored, best rank first.</summary>
    public IEnumerable<Search> Completions => Atoms.Select(atom => atom.Completion).OfType<Search>();

    public List<Fit> Fits { get; } = [];

    public List<MessageIndex> Indexes { get; } = [];

    public List<TimeoutPlan> Timeouts { get; } = [];

    public MatcherPlan? Matcher { get; set; }

    public Storage Storage { get; set; }

    public Locking Locking { get; set; }

    public List<KeyLookup> Lookups { get; } = [];

    /// <summary>
    /// All that counts toward the state or the limit, for each key, oldest first. Null where the number of messages will do.
    /// </summary>
    public MessageIndex? KeyIndex { get; set; }

    public HoldPlan? Holds { get; set; }

    public SenderPlan? Senders { get; set; }

    /// <summary>The field of the message that holds its caller's token, if a pattern names that.</summary>
    public string? TokenField { get; set; }

    /// <summary>Whether it needs a <see cref="HoldPlan"/>.</summary>
    public bool NeedsHolds => Model.IsState
        ? Model.Key is not null || Atoms.Exists(atom => atom.IsClaim || atom.IsBorrow)
        : Model.HasLimit && Atoms.Exists(atom => atom.IsBorrow);

    /// <summary>Whether it is a state whose one message is a field.</summary>
    public bool IsSlot => Model.IsState && !NeedsHolds;

    /// <summary>Whether a borrowed message comes back through an ordinary call.</summary>
    public bool ReturnsByCall => !NeedsHolds && Atoms.Exists(atom => atom.IsBorrow);

    /// <summary>
    /// Whether the explorer may make a call of it in the caller's place: the call takes only its message, and never blocks.
    /// </summary>
    public bool CanBePostponed =>
        Model is { Call: CallKind.GoesOn or CallKind.AwaitsValueTask, IsDurable: false, Token: null } && !IsSlot && !ReturnsByCall;

    /// <summary>The local that holds the entry of the call's own key, if the channel has a <c>Key</c>.</summary>
    public string? EntryOfArrival => KeyIndex?.Table is { } table ? LookupOf(table, KeyIndex.KeyOf("arrival"))!.Entry : null;

    /// <summary>Whether a call picks its rule from its own arguments, without a lock.</summary>
    public bool IsDirect => Locking == Locking.None;

    /// <summary>Whether its messages are known by slot numbers.</summary>
    public bool HasSlots => Storage is Storage.Queue or Storage.Indexed;

    /// <summary>Whether storing a new message can make a rule fit.</summary>
    public bool HasTriggers => Atoms.Exists(atom => atom.OnArrival == ArrivalEffect.Triggers);

    /// <summary>Has the call look a key up. Its locals are named for the channel and the key, as in <c>paidIdHash</c>.</summary>
    public void AddLookup(KeyTablePlan table, string key, RulePlan? rule, IEnumerable<string> parts)
    {
        string name = names.New(NameScope.Camel(Model.Name) + string.Concat(parts), "Hash", "Entry");
        Lookups.Add(new KeyLookup(table, key, rule, name + "Hash", name + "Entry"));
    }

    public KeyLookup? LookupOf(KeyTablePlan table, string key) => Lookups.Find(lookup => lookup.Table == table && lookup.Key == key);

    /// <summary>Whether one message could be in both channels: two members of one type may hold the same open channel.</summary>
    public bool Overlaps(ChannelPlan other) =>
        other == this || (IsOpen && other.IsOpen && Model.Open!.Member.Type.Identity == other.Model.Open!.Member.Type.Identity);

    /// <summary>The name of the local for the n-th message of this channel in a match.</summary>
    public string Local(int occurrence)
    {
        while (locals.Count <= occurrence)
        {
            locals.Add(names.New(NameScope.Camel(Model.Name), LocalEndings));
        }

        return locals[occurrence];
    }
}
