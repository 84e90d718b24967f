using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>What a slot has, in a channel whose messages still count while a rule has them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum HoldStatus : byte
{
    /// <summary>A message that rules can match.</summary>
    Pending,

    /// <summary>The key of a state that a rule has taken or claimed. A send for that key ends the hold.</summary>
    Held,

    /// <summary>The place of a message that will come back.</summary>
    Borrowed,

    /// <summary>A state that was sent while its key was borrowed, and that will arrive when the rule ends.</summary>
    Kept,
}

/// <summary>Ties a rule's copy of a message to the slot that stands for it meanwhile. The default stands for nothing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Hold(int slot, long age)
{
    private readonly long age = age;

    /// <summary>The slot.</summary>
    public int Slot { get; } = slot;

    /// <summary>What the slot has. In a rule's copy it means nothing.</summary>
    public HoldStatus Status { readonly get; set; }

    /// <summary>Whether the slot still stands for this hold. No two messages of a matcher have the same age.</summary>
    public readonly bool IsIn<T>(ref Slab<T> messages)
        where T : struct => Slot != 0 && messages.Holds(Slot) && messages.AgeOf(Slot) == age;
}
