using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A rule in a <see cref="RuleTable"/>.</summary>
/// <remarks>
/// A rule that meets those of other classes has its standing, which is rows 0 to 6 of its rank, and the interfaces that it tests.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RuleRow(
    string name,
    string pattern,
    int rank,
    AtomRow[] atoms,
    string? guard = null,
    bool isInline = false,
    bool isAsync = false,
    bool takesToken = false,
    int[]? standing = null,
    Type[]? interfaces = null)
{
    /// <summary>Whether the rule only computes, sends and replies, so that it may run on whichever thread is at hand.</summary>
    public bool IsQuick { get; init; }

    /// <summary>
    /// The channel of a state that only the rule itself sends while it runs, as the last thing that it does. Otherwise -1.
    /// </summary>
    public int StateSentLast { get; init; } = -1;

    /// <summary>Whether the rule borrows messages or holds keys, which its end must give back.</summary>
    public bool GivesBack { get; init; }

    /// <summary>What follows its <c>orderby</c>.</summary>
    public string? Order { get; init; }

    /// <summary>The services that the rule cannot do without. Null if it has no <see cref="FromScopeAttribute"/> parameter.</summary>
    public IReadOnlyList<Type>? Services { get; init; }

    internal string Name => name;

    internal string Pattern => pattern;

    internal int Rank => rank;

    internal AtomRow[] Atoms => atoms;

    internal string? Guard => guard;

    internal bool IsInline => isInline;

    internal bool IsAsync => isAsync;

    internal bool TakesToken => takesToken;

    internal int[] Standing => standing ?? [];

    internal Type[] Interfaces => interfaces ?? [];

    /// <summary>Negative if the left rule ranks higher.</summary>
    internal static int CompareRanks(RuleRow left, RuleRow right) =>
        left == right ? 0 : right.Standing.AsSpan().SequenceCompareTo(left.Standing);

    /// <summary>
    /// Negative if the left rule's interfaces more often extend the right one's than the reverse. No one compilation sees both.
    /// </summary>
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
