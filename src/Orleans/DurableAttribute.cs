namespace JoinGen.Orleans;

/// <summary>
/// Lets a join class live in an Orleans grain, with its messages and deadlines stored. A <see cref="JoinClient{T}"/> for it
/// gets a method for each channel that is not private. An object made with <see langword="new"/> is still an ordinary one.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DurableAttribute : Attribute
{
    /// <summary>
    /// The name that its objects are stored under. The default is the class's full name: set this before you rename or move the class.
    /// </summary>
    public string? Name { get; set; }

    /// <summary>
    /// The name of a parameter that every channel has and every rule joins on. Its value picks one of the <see cref="Partitions"/>.
    /// </summary>
    public string? PartitionBy { get; set; }

    /// <summary>
    /// Over how many grains an object with <see cref="PartitionBy"/> is spread, from 1 to 4,096.
    /// It cannot change for an object that is stored.
    /// </summary>
    public int Partitions { get; set; } = 16;

    /// <summary>
    /// How often a rule without a waiting caller is tried before its messages are set aside. A failed attempt then commits nothing, whether
    /// or not <see cref="JoinOptions.OnError"/> hears of it. If this is not set, a failure that nobody hears of is tried for ever.
    /// </summary>
    public int MaxAttempts { get; set; }

    /// <summary>For how long an object knows the id of a call. It must be more than 0, and at most ten years.</summary>
    public double KeepIdsForHours { get; set; } = 24;
}
