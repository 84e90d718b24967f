using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>An atom of a <see cref="RuleRow"/>.</summary>
/// <param name="channel">The channel's index in the table.</param>
/// <param name="text">The atom as written, with its <c>?</c> or <c>!</c> and without its <c>-&gt;</c>.</param>
/// <param name="keys">The variables that tie it to other messages.</param>
/// <param name="isTimed">Whether it has an <c>after</c>.</param>
/// <param name="least">Reads the lower bound, if it is a group.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class AtomRow(
    int channel,
    string text,
    string[]? keys = null,
    bool isTimed = false,
    Func<JoinCore, int>? least = null)
{
    /// <summary>What the atom does with its messages.</summary>
    public AtomUse Use { get; init; } = UseFromPrefix(text);

    /// <summary>Whether it is offered only its oldest message.</summary>
    public bool IsOldest { get; init; }

    internal int Channel => channel;

    internal string Text { get; } = text;

    internal string[] Keys => keys ?? [];

    internal bool IsTimed => isTimed;

    internal Func<JoinCore, int>? Least => least;

    internal bool IsRead => Use == AtomUse.Read;

    internal bool IsAbsence => Use is AtomUse.Absence or AtomUse.Claim;

    internal bool Takes => Use is AtomUse.Take or AtomUse.Borrow;
}
