// The members of current types that only code from 0.1.0 calls or relies on.
namespace JoinGen.CompilerServices;

public abstract partial class JoinGroup
{
    /// <summary>Releases the lock and throws, unless the object <see cref="StillAccepts"/> the call.</summary>
    protected void ThrowUnlessAccepted(bool isState = false, bool isOwed = false)
    {
        if (!StillAccepts(isState, isOwed))
        {
            ExitAndReport();
            throw Core.Refusal();
        }
    }
}

public sealed partial class Candidate
{
    /// <summary>A copy of the slots of the matcher that was added at the given position.</summary>
    public int[] SlotsOf(int position) => GroupAt(position).ToArray();
}

public partial struct Line
{
    /// <summary>Puts a slot last among those whose types are as near.</summary>
    public void Add(int slot, NearestFirst order, long distance) => links.Insert(ref chain, slot, order.Insert(1, distance, slot));

    /// <summary>Removes a slot that was added with a distance.</summary>
    public void Remove(int slot, NearestFirst order, long distance)
    {
        order.Remove(1, distance, slot, links.Previous(chain, slot));
        Remove(slot);
    }
}

public partial struct KeyedLines
{
    /// <summary>Puts a slot last among those of its entry whose types are as near.</summary>
    public void Add(ref Chain line, int slot, NearestFirst order, long distance, int entry)
    {
        links.Insert(ref line, slot, order.Insert(entry, distance, slot));
        Count++;
    }

    /// <summary>Removes a slot that was added with a distance.</summary>
    public void Remove(ref Chain line, int slot, NearestFirst order, long distance, int entry)
    {
        order.Remove(entry, distance, slot, links.Previous(line, slot));
        Remove(ref line, slot);
    }
}

internal partial struct Links
{
    /// <summary>Inserts a slot after another, or first if <paramref name="previous"/> is 0.</summary>
    public void Insert(ref Chain chain, int slot, int previous)
    {
        if (previous != 0)
        {
            LinkAfter(ref chain, slot, previous);
            return;
        }

        Append(ref chain, slot);
        chain.First = slot;
    }
}

public partial struct KeyTable<TKey, TChains>
{
    /// <summary>Lets go of an entry, whose key stays readable until <see cref="Sweep"/>.</summary>
    public void ReleaseLater(int entry)
    {
        Pin(entry);
        Release(entry);
    }
}

public partial struct Deadlines
{
    /// <summary>The deadline of a message that need not wait.</summary>
    public const long Passed = long.MinValue;

    /// <summary>Starts a message's wait, which ends no sooner than that of any earlier message.</summary>
    public void Add(int slot, long deadline)
    {
        if (deadline != Passed)
        {
            Append(slot, deadline);
        }
    }
}

public sealed partial class RuleTable
{
    /// <summary>Whether each <c>after</c> is on a taken group with a range, such as <c>{1,100}</c>.</summary>
    internal bool TimesOnlyBatches =>
        Array.TrueForAll(Rules, rule => Array.TrueForAll(rule.Row.Atoms, atom => !atom.IsTimed || atom.IsTimedBatch));
}

public sealed partial class AtomRow
{
    /// <summary>In an atom with an <c>after</c>, the last braces hold the count, if it has one.</summary>
    internal bool IsTimedBatch => Takes && IsTimed && Least is not null && Text.AsSpan(Text.LastIndexOf('{')).Contains(',');

    private static AtomUse UseFromPrefix(string text) => text[0] switch
    {
        '?' => AtomUse.Read,
        '!' => AtomUse.Absence,
        _ => AtomUse.Take,
    };
}
