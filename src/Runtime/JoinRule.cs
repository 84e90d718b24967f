using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>One row of a class's rule table.</summary>
public sealed class JoinRule
{
    internal JoinRule(RuleTable table, RuleRow row)
    {
        Table = table;
        Row = row;
        Channels = [.. row.Atoms.Select(atom => table.Channels[atom.Channel].Name).Distinct()];
        Tags = [new("class", table.ClassName), new("rule", row.Name)];
        TakesState = row.GivesBack || row.Atoms.Any(ComesBack);
        MayGiveBackMessages = row.TakesToken && row.Atoms.Any(atom => atom.Takes && !ComesBack(atom));
    }

    /// <summary>The name of the rule's method.</summary>
    public string Name => Row.Name;

    /// <summary>The pattern, its parts joined with <c>&amp;</c>.</summary>
    public string Pattern => Row.Pattern;

    /// <summary>
    /// The rule's place among those of its class, from 0 for the best. Between rules of one rank, the types and ages of
    /// the messages decide.
    /// </summary>
    public int Rank => Row.Rank;

    /// <summary>The names of the channels in the pattern, each once.</summary>
    public IReadOnlyList<string> Channels { get; }

    internal RuleTable Table { get; }

    internal RuleRow Row { get; }

    /// <summary>What the meter knows the rule by.</summary>
    internal KeyValuePair<string, object?>[] Tags { get; }

    /// <summary>Whether it gets something that rules hand from one to the next: a state, a key or a borrowed message.</summary>
    internal bool TakesState { get; }

    /// <summary>Whether the rule may stop on the closing token, so that closing must wait to see if its messages come back.</summary>
    internal bool MayGiveBackMessages { get; }

    /// <summary>Returns the rule's name.</summary>
    public override string ToString() => Name;

    internal bool TakesFrom(int channel)
    {
        foreach (AtomRow atom in Row.Atoms)
        {
            if (atom.Channel == channel && atom.Takes)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>How many atoms take from a channel without borrowing.</summary>
    internal int AtomsThatUseUp(int channel)
    {
        int count = 0;
        foreach (AtomRow atom in Row.Atoms)
        {
            count += atom.Channel == channel && atom.Use == AtomUse.Take ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Whether a firing that threw would be repeated at once and for ever: all that it took comes back, and nothing waits.
    /// </summary>
    /// <param name="taken">Its messages, apart from the borrowed ones.</param>
    internal bool WouldFireAgainOn(PendingMessage[] taken) =>
        Array.TrueForAll(taken, message => message.IsState)
        && !Array.Exists(Row.Atoms, atom => atom.IsTimed && ComesBack(atom));

    private bool ComesBack(AtomRow atom) => atom.Use == AtomUse.Borrow || (atom.Takes && Table.Channels[atom.Channel].IsState);
}
