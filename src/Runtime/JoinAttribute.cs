namespace JoinGen;

/// <summary>Makes a partial method a channel: calling it leaves a message for the <see cref="WhenAttribute">rules</see> of its class.</summary>
/// <remarks>
/// A <see langword="void"/> channel is one-way. The caller of a channel that returns a <see cref="Task"/> or a
/// <see cref="ValueTask"/> awaits the reply, and the caller of any other blocks for it.
/// </remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class JoinAttribute : Attribute
{
    /// <summary>
    /// Whether this one-way channel carries the object's state. At most one such message is pending. A rule that takes it
    /// sends it again; if the rule throws first, the old message is put back.
    /// </summary>
    public bool State { get; set; }

    /// <summary>
    /// The most messages that may be pending. A call that would leave more throws <see cref="ChannelFullException"/>.
    /// </summary>
    public int Limit { get; set; } = int.MaxValue;
}
