using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>What a search starts from.</summary>
internal enum Seed
{
    /// <summary>Nothing: the rule is searched whole.</summary>
    None,

    /// <summary>The message of the call in progress, which is not stored.</summary>
    Arrival,

    /// <summary>A stored message.</summary>
    Slot,

    /// <summary>The key of a group or of an absence.</summary>
    Key,
}

internal enum StepKind
{
    /// <summary>Checks a channel that is kept as a count, for all of the rule's atoms on it.</summary>
    Count,
    State,

    /// <summary>Chooses one message from an index.</summary>
    Scan,

    /// <summary>Chooses a key for which several atoms all have messages.</summary>
    ReadyKey,

    /// <summary>Chooses the key of a group that no other atom has fixed.</summary>
    ChooseKey,
    Group,
    Absence,
}

/// <summary>How many of the messages in its line a step must try to be sure of the best match.</summary>
internal enum Breadth
{
    /// <summary>Nothing depends on the choice, so the first is the best.</summary>
    First,

    /// <summary>Later steps can only veto the choice, so the first that passes is the best.</summary>
    FirstThatFits,

    /// <summary>Later atoms may need some of the same messages, so one more than there are such atoms.</summary>
    Few,
    All,
}

/// <summary>The nested loops that find the matches of one rule from one starting point.</summary>
internal sealed class Search(RulePlan rule, Seed seed, AtomPlan? start, int number)
{
    public RulePlan Rule => rule;

    public Seed Seed => seed;

    public AtomPlan? Start => start;

    public int Number => number;

    public List<Step> Steps { get; } = [];

    /// <summary>The parts of the guard that run user code, each with the number of steps after which it is tried.</summary>
    public List<(Conjunct Part, int Position)> EarlyParts { get; } = [];

    /// <summary>Whether the first match that it finds is its best.</summary>
    public bool FindsBestFirst => Steps.TrueForAll(step => step.Breadth <= Breadth.FirstThatFits);

    /// <summary>
    /// Whether this search and another from the same call cannot both find a match: one needs a key to be free, and the other its message.
    /// </summary>
    public bool Excludes(Search other) => rule.Atoms.Any(own => other.Rule.Atoms.Any(theirs =>
        own.Channel == theirs.Channel
        && ((own.IsClaim && theirs.Model.IsRequired) || (theirs.IsClaim && own.Model.IsRequired))
        && (own.Channel.Model.Key is null || (KeyInArrival(own) is { } key && key == other.KeyInArrival(theirs)))));

    /// <summary>The single atoms that have their messages before a step.</summary>
    public HashSet<AtomPlan> BoundBefore(int position) =>
    [
        .. Steps.Take(position).Where(step => step.Kind is StepKind.Scan or StepKind.State).Select(step => step.Atom),
        .. seed is Seed.Arrival or Seed.Slot ? [start!] : Array.Empty<AtomPlan>(),
    ];

    public bool Knows(IEnumerable<string> variables, int position) => BoundBefore(position).IsSupersetOf(variables.Select(rule.SourceOf));

    /// <summary>Whether the steps from a position on may visit several messages, which a test before them would spare.</summary>
    public bool LoopsFrom(int position) => Steps.Skip(position).Any(step => step.Breadth != Breadth.First || step.Kind == StepKind.Group);

    private Value? KeyInArrival(AtomPlan state) => state.StateKey is { } key && start!.Keys.Contains(key) ? start.Values[key.Name] : null;
}

/// <summary>One atom's part in a search. <c>Known</c> has those of its keys that earlier steps have fixed.</summary>
internal sealed record Step(StepKind Kind, AtomPlan Atom, IReadOnlyList<Variable> Known, MessageIndex? Index)
{
    public Breadth Breadth { get; set; }

    public ReadySet? Ready { get; init; }

    /// <summary>
    /// A part of the guard that the start of the line fails. The step descends its tree to the first message that passes.
    /// </summary>
    public Conjunct? Seek { get; init; }

    /// <summary>Whether what is left of the guard depends on which message the step chooses.</summary>
    public bool IsInGuard => Atom.GuardParts.Any(part => part != Seek);

    /// <summary>Whether it looks up a state that has no key or by its key, or is offered only its oldest message.</summary>
    public bool HasOneChoice =>
        Atom.Model.IsOldest || Atom.Channel.Model is { IsState: true, Key: null } || (Atom.StateKey is { } key && Known.Contains(key));

    public IEnumerable<Variable> Binds => Atom.IsAbsence ? [] : Atom.Keys.Except(Known);
}
