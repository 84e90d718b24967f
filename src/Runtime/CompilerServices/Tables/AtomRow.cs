using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>An atom of a <see cref="RuleRow"/>.</summary>
/// <param name="channel">The channel's index in the table.</param>
/// <param name="text">The atom as written, with its <c>?</c> or <c>!</c> and without its <c>-&gt;</c>.</param>
/// <param name="keys">The variables that tie it to other messages.</param>
/// <param name="isTimed">Whether it has an <c>after</c>.</param>
/// <param name="least">Reads the lower bound, if it is a group.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AtomRow(int channel, string text, string[]? keys = null, bool isTimed = false, Func<JoinCore, int>? least = null)
{
    internal int Channel => channel;

    internal string Text => text;

    internal string[] Keys => keys ?? [];

    internal bool IsTimed => isTimed;

    internal Func<JoinCore, int>? Least => least;

    internal bool IsRead => text[0] == '?';

    internal bool IsAbsence => text[0] == '!';

    internal bool Takes => !IsRead && !IsAbsence;

    /// <summary>In an atom with an <c>after</c>, the last braces hold the count, if it has one.</summary>
    internal bool IsTimedBatch => Takes && isTimed && least is not null && text.AsSpan(text.LastIndexOf('{')).Contains(',');
}
