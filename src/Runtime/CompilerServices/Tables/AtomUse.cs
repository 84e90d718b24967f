using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>What an atom does with the messages of its channel.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum AtomUse
{
    /// <summary>It takes them.</summary>
    Take,

    /// <summary>It needs them, and leaves them pending.</summary>
    Read,

    /// <summary>It needs there to be none.</summary>
    Absence,

    /// <summary>It takes them, and they come back when the rule ends.</summary>
    Borrow,

    /// <summary>It needs a key of a state channel to be free, and holds it.</summary>
    Claim,
}
