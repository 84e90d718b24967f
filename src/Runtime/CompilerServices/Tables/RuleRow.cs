using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A rule in a <see cref="RuleTable"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RuleRow(string name, string pattern, int rank, AtomRow[] atoms, string? guard = null, bool isInline = false, bool isAsync = false, bool takesToken = false)
{
    internal string Name => name;

    internal string Pattern => pattern;

    internal int Rank => rank;

    internal AtomRow[] Atoms => atoms;

    internal string? Guard => guard;

    internal bool IsInline => isInline;

    internal bool IsAsync => isAsync;

    internal bool TakesToken => takesToken;

    /// <summary>For a rule that meets those of other classes: its priority, and rows 1 to 6 of its rank packed with the first highest.</summary>
    public (int Priority, UInt128 Tests) Standing { get; init; }

    /// <summary>For such a rule: the interfaces that it tests.</summary>
    public Type[] Interfaces { get; init; } = [];

    /// <summary>Negative if the left rule ranks higher.</summary>
    internal static int CompareRanks(RuleRow left, RuleRow right) => right.Standing.CompareTo(left.Standing);

    /// <summary>Negative if the left rule's interfaces more often extend the right one's than the reverse. No one compilation sees both.</summary>
    internal static int CompareInterfaces(RuleRow left, RuleRow right)
    {
        int order = 0;
        foreach (Type mine in left.Interfaces)
        {
            foreach (Type theirs in right.Interfaces)
            {
                order += (mine.IsAssignableFrom(theirs) ? 1 : 0) - (theirs.IsAssignableFrom(mine) ? 1 : 0);
            }
        }

        return order;
    }
}
