namespace JoinGen.Orleans;

/// <summary>
/// Marks a method of a <see cref="DurableAttribute">durable</see> class that reads the messages of a one-way channel which was
/// renamed or retyped. It has the old channel's parameters, returns nothing, and sends what is to take the old message's place.
/// It may run more than once for a message, so it should do nothing else.
/// </summary>
/// <param name="channel">The name that the channel had.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true, Inherited = false)]
public sealed class FormerlyAttribute(string channel) : Attribute
{
    /// <summary>The name that the channel had.</summary>
    public string Channel { get; } = channel;
}
