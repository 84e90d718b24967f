namespace JoinGen;

/// <summary>What a call does when its channel is at its limit and no rule takes from that channel.</summary>
public enum JoinFullMode
{
    /// <summary>It fails with <see cref="ChannelFullException"/>.</summary>
    Throw,

    /// <summary>
    /// It waits for room. The channel returns a <see cref="Task"/> or a <see cref="ValueTask"/> and is one-way all the same:
    /// the task completes when the message is accepted.
    /// </summary>
    Wait,

    /// <summary>It replaces the oldest message, which goes to <see cref="JoinOptions.OnDropped"/>.</summary>
    DropOldest,

    /// <summary>Its own message goes to <see cref="JoinOptions.OnDropped"/>.</summary>
    DropWrite,
}
