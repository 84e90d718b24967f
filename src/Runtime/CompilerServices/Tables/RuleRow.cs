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
}
