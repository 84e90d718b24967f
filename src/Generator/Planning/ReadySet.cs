using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>The keys for which several atoms of a rule all have what they need, kept up to date as messages come and go.</summary>
internal sealed class ReadySet(string field, string update, IReadOnlyList<(AtomPlan Atom, MessageIndex Index)> members)
{
    public string Field { get; } = field;

    /// <summary>The method that looks at one entry again.</summary>
    public string Update => update;

    public IReadOnlyList<(AtomPlan Atom, MessageIndex Index)> Members => members;

    public KeyTablePlan Table => members[0].Index.Table!;

    /// <summary>How the ready keys are sorted, if by more than age.</summary>
    public OrderPlan? Ordering { get; set; }

    /// <summary>Whether the rule asks nothing more of these atoms, so that the first ready key is the best.</summary>
    public bool IsExact => members.Any(member => member.Atom.Model.Kind.Takes()) && members[0].Atom.Rule.Atoms
        .Where(atom => atom.Keys.Intersect(members[0].Atom.Keys).Any())
        .All(atom => members.Any(member => member.Atom == atom) && atom is { HasDistance: false, IsInGuard: false, HasOnlyTwins: true }
            && (atom.Ordering is null || !atom.Rule.OpenConjuncts.Any(part => part.Variables.Any(name => atom.Rule.SourceOf(name) == atom)))
            && (atom.TimeoutToTest is null || AsksOldestOnly(atom)));

    /// <summary>Whether a key is ready only once the first message of the atom's line is due.</summary>
    public static bool AsksOldestOnly(AtomPlan atom) => atom is { TimeoutToTest: not null, IsAbsence: false } && !atom.Siblings.Any();

    /// <summary>Whether the number of an atom's messages alone can rule a key out.</summary>
    public static bool CanJoin(AtomPlan atom) => atom.Channel.Storage == Storage.Indexed && (atom.IsAbsence
        ? atom is { Model.Size: null } && !atom.Siblings.Any()
        : atom.Model.IsRequired && atom.Model.Size?.Least.Member is null);
}
