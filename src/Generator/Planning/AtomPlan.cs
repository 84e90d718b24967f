using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

internal sealed class AtomPlan
{
    public AtomPlan(RulePlan rule, Atom model, int position, ChannelPlan channel, int occurrence)
    {
        Rule = rule;
        Model = model;
        Position = position;
        Channel = channel;
        Local = channel.Local(occurrence);
        Keys = [.. rule.Model.Variables.Where(variable =>
            variable.Atoms.Contains(position) && !variable.Collects && (variable.Atoms.Count > 1 || model.Size is not null))];
        channel.Atoms.Add(this);
    }

    public RulePlan Rule { get; }

    public Atom Model { get; }

    public int Position { get; }

    public ChannelPlan Channel { get; }

    /// <summary>The name under which generated code holds the atom's message.</summary>
    public string Local { get; }

    /// <summary>The variables that must equal those of other messages: of other atoms, or of the same group.</summary>
    public IReadOnlyList<Variable> Keys { get; }

    /// <summary>The test of the atom's own pattern, or null if every message fits.</summary>
    public Fit? OwnFit { get; set; }

    /// <summary>That test, together with the parts of the guard that are about this message alone.</summary>
    public Fit? Fit { get; set; }

    /// <summary>Where each variable's value is: a field of the message, or for a direct channel an expression.</summary>
    public Dictionary<string, Value> Values { get; } = [];

    public TimeoutPlan? Timeout { get; set; }

    /// <summary>
    /// The timeout of a single atom, whose indexes then have only the messages that are due. A group, present or absent, asks
    /// only about its oldest message, as an <c>oldest</c> atom does, so its indexes have them all.
    /// </summary>
    public TimeoutPlan? DueOf => Model is { Size: null, IsOldest: false } && Channel.Storage != Storage.Slot ? Timeout : null;

    /// <summary>The timeout that a search must ask about.</summary>
    public TimeoutPlan? TimeoutToTest => DueOf is null ? Timeout : null;

    /// <summary>A group takes its oldest messages however near their types are.</summary>
    public IndexOrder Order => Model is { Size: null, IsOldest: false }
        && !IsAbsence
        && (Ordering is not null || HasDistance || DueOf is { Varies: true })
        ? IndexOrder.Sorted
        : IndexOrder.Arrival;

    /// <summary>The keys of the rule's order that are computed from this atom's message.</summary>
    public IReadOnlyList<OrderKey> OrderKeys => Rule.IsOrdered ? [.. Rule.Model.Order.Where(key => key.Atom == Position)] : [];

    public OrderPlan? Ordering { get; set; }

    /// <summary>
    /// Whether it is a group that is read, and of which the rule sees nothing. The rule's other atoms on its channel each take one
    /// of the same messages, so only the number of those matters.
    /// </summary>
    public bool IsCounted => Model is { Kind: AtomKind.Read, Size: not null, Delay: null }
        && Model.Arguments.All(argument => argument is AnyPattern)
        && Channel is { IsOpen: false, Model.IsDurable: false }
        && Rule.Atoms.All(other => other == this || other.Channel != Channel || other.Model is { Kind: AtomKind.Take, Size: null });

    public ArrivalEffect OnArrival { get; set; }

    /// <summary>Whether the leaving of one of the atom's messages can make its rule fit.</summary>
    public bool WakesOnDeparture { get; set; }

    /// <summary>The search that a call makes for a match in which this atom takes its message.</summary>
    public Search? Completion { get; set; }

    /// <summary>The search that the agenda runs when a message that fits is stored, comes due or leaves.</summary>
    public Search? Trigger { get; set; }

    /// <summary>Whether a match that needs the new message stored may be as good as one that this atom completes.</summary>
    public bool MayBeOutranked => OnArrival == ArrivalEffect.Completes
        && Channel.Atoms.Exists(other => other.OnArrival == ArrivalEffect.Triggers && other.Rule.Rank <= Rule.Rank);

    /// <summary>Whether any of its messages will do, whatever the other atoms get.</summary>
    public bool IsIndependent => Keys.Count == 0 && !IsInGuard && HasOnlyTwins;

    public bool IsGroup => Model.Size is not null && !IsAbsence;

    /// <summary>Whether it is a group that is cut from the front of a queue, and so is known by its size alone.</summary>
    public bool IsCut => IsGroup && Channel.Storage == Storage.Queue;

    public bool IsAbsence => Model.Kind.IsNegative();

    public bool IsBorrow => Model.Kind == AtomKind.Borrow;

    public bool IsClaim => Model.Kind == AtomKind.Claim;

    /// <summary>Whether a firing leaves a hold in the channel for it.</summary>
    public bool MakesHold => Channel.NeedsHolds && (IsBorrow || IsClaim || (Model.Kind.Takes() && Channel.Model.IsState));

    /// <summary>What it asks of its channel's <c>Key</c>.</summary>
    public Pattern? KeyPattern => Channel.Model.Key is int key ? Model.Arguments[key] : null;

    /// <summary>The variable that stands for the whole key of a state, in the key's own type.</summary>
    public Variable? StateKey => Channel.Model is { IsState: true, Key: int position } && KeyPattern is VariablePattern own
        ? Keys.FirstOrDefault(key => key.Name == own.Name && key.Type.Identity == Channel.Model.Parameters[position].Type.Identity)
        : null;

    /// <summary>
    /// The key of a claim that has no variable: a constant, or the field in which the search leaves the value of a member.
    /// </summary>
    public string? FixedKey => !IsClaim ? null : KeyPattern switch
    {
        ConstantPattern constant => $"(({Channel.KeyIndex!.Key[0].Type.Code})({constant.Code}))",
        MemberPattern => field ??= Rule.Class.Names.New(Local + "Key"),
        _ => null,
    };

    /// <summary>
    /// Whether the agenda must be able to find the matches that a call would complete: not each message comes by a call that may fire it.
    /// </summary>
    public bool IsSometimesStoredFirst => MayBeOutranked || (OnArrival == ArrivalEffect.Completes && Channel.Model.WaitsForRoom);

    public bool HasDistance => Fit?.Distance is not null;

    /// <summary>The rule's other atoms that could want the same messages.</summary>
    public IEnumerable<AtomPlan> Siblings =>
        Rule.Atoms.Where(other => other != this && other.Channel.Overlaps(Channel) && !IsCounted && !other.IsCounted);

    /// <summary>
    /// The parts of the guard whose answer depends on which message this atom gets, other than through its keys and its order.
    /// </summary>
    public IEnumerable<Conjunct> GuardParts =>
        Rule.OpenConjuncts.Where(part =>
            !GuardPlanner.CutsOff(part, this) && part.Variables.Any(variable => Rule.SourceOf(variable) == this));

    public bool IsInGuard => GuardParts.Any();

    /// <summary>Whether the siblings all ask for the very same, so that handing out messages oldest first is the best choice.</summary>
    public bool HasOnlyTwins => Siblings.All(other => other.Channel == Channel
        && !IsGroup
        && !IsAbsence
        && !IsInGuard
        && !other.IsInGuard
        && !HasDistance
        && other.Fit == Fit
        && other.Model.Kind == Model.Kind && other.Model.Size is null && other.Model.Delay == Model.Delay && Model.Delay?.Member is null
        && other.Keys.SequenceEqual(Keys) && Keys.All(key => other.Values[key.Name] == Values[key.Name]));

    public bool ComparesWithUserCode => Model.AllPatterns
        .OfType<VariablePattern>()
        .GroupBy(variable => Rule.Model.VariableNamed(variable.Name))
        .Any(uses => !uses.Key.Type.HasPlainEquality && (uses.Count() > 1 || Keys.Contains(uses.Key)));

    public bool CanTest(Conjunct conjunct) => !Rule.HasGuardOnArrival
        && !IsAbsence
        && !IsGroup
        && !Model.IsOldest
        && conjunct is { Template: not null, Variables.Count: > 0 }
        && conjunct.Variables.All(variable => Rule.Model.VariableNamed(variable).Atoms.Contains(Position));

    /// <summary>A variable's value in the given message, as the given type.</summary>
    public string Read(string variable, string message, TypeName type) => Values[variable].In(message).As(type);
}
