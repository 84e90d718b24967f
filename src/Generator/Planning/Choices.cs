namespace JoinGen.Generator.Planning;

// What the planner chooses between. Each choice is made once, is independent of the others, and is only read by the emitters.

/// <summary>Where a channel's pending messages are.</summary>
internal enum Storage
{
    /// <summary>Nowhere: every call is answered or refused at once.</summary>
    None,

    /// <summary>The messages have no data, and nothing can tell their ages apart.</summary>
    Count,

    /// <summary>The one message of a state channel that needs no holds.</summary>
    Slot,

    /// <summary>Only the oldest message, or a group of the oldest, is ever looked at.</summary>
    Queue,

    /// <summary>Each message keeps a numbered slot, and indexes put the slots in order, by key or in one line.</summary>
    Indexed,
}

/// <summary>What guards a channel while a call is matched.</summary>
internal enum Locking
{
    /// <summary>Nothing: all its rules have one atom, so a call picks its rule from its own arguments.</summary>
    None,

    /// <summary>The lock of its matcher.</summary>
    Matcher,

    /// <summary>The lock that its matcher shares with everything that is attached to the same open channels.</summary>
    Net,
}

/// <summary>What a new message that fits an atom can do for the atom's rule.</summary>
internal enum ArrivalEffect
{
    /// <summary>Nothing yet: the atom is an absence, or has an <c>after</c>.</summary>
    None,

    /// <summary>
    /// It may complete a match that takes it. The call searches for that at once, and stores the message only if there is none.
    /// </summary>
    Completes,

    /// <summary>
    /// It may count once it is stored, as in a group or a read, and then perhaps for several matches. That raises a trigger.
    /// </summary>
    Triggers,
}

/// <summary>The order of the slots in an index.</summary>
internal enum IndexOrder
{
    /// <summary>Oldest first, which is the order in which they are added.</summary>
    Arrival,

    /// <summary>By the keys of an <c>orderby</c>, then nearest types first, then oldest, in whatever order they are added.</summary>
    Sorted,
}

/// <summary>Where a message that is being stored comes from.</summary>
internal enum Origin
{
    /// <summary>The call in progress. Its keys have been looked up, and the rules that it can complete have been tried.</summary>
    Call,

    /// <summary>A folded rule, which has made sure that it fires nothing.</summary>
    FoldedRule,

    /// <summary>A hold or a waiting sender. The message has been tested and knows its key's entry, but no rule has been tried.</summary>
    Return,
}
