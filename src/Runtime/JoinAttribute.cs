namespace JoinGen;

/// <summary>
/// Makes a partial method a channel: calling it leaves a message for the <see cref="WhenAttribute">rules</see> of its class.
/// </summary>
/// <remarks>
/// A <see langword="void"/> channel is one-way. The caller of a channel that returns a <see cref="Task"/> or a
/// <see cref="ValueTask"/> awaits the reply, and the caller of any other blocks for it.
/// </remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class JoinAttribute : Attribute
{
    /// <summary>
    /// Whether this one-way channel carries the object's state. At most one such message is pending, or one for each <see cref="Key"/>.
    /// A rule that takes it sends it again; if the rule throws first, the old message is put back.
    /// </summary>
    public bool State { get; set; }

    /// <summary>
    /// The most messages that may be pending or borrowed. <see cref="FullMode"/> says what a call does that would leave more.
    /// </summary>
    public int Limit { get; set; } = int.MaxValue;

    /// <summary>
    /// The name of an <see cref="int"/> field, property or primary constructor parameter that gives the
    /// limit, in place of <see cref="Limit"/>.
    /// </summary>
    public string? LimitFrom { get; set; }

    /// <summary>What a call does at the limit. By default it throws <see cref="ChannelFullException"/>.</summary>
    public JoinFullMode FullMode { get; set; }

    /// <summary>The name of a parameter. <see cref="State"/> or the limit then counts for each of its values.</summary>
    public string? Key { get; set; }
}
