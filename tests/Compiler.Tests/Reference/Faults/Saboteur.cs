using System.Collections.Concurrent;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The places where the runtime or generated code calls code that is not ours.</summary>
public enum Point
{
    RuleStart,
    RuleEnd,
    Guard,
    Getter,
    Equals,
    GetHashCode,
    Member,
    Options,
    OnError,
    Scheduler,
    Timestamp,
    CreateTimer,
    ChangeTimer,
    AwaitersContext,
}

public sealed class SabotageException(Point point) : Exception(point.ToString());

/// <summary>Throws at some of the points that it is told of.</summary>
public sealed class Saboteur(int seed, int percent, ConcurrentDictionary<Point, int> tally)
{
    /// <summary>For payloads, which belong to no object.</summary>
    [ThreadStatic]
    private static Saboteur? ofThread;

    private readonly Random random = new(seed);
    private volatile bool hasRetired;

    public static bool TripOnThisThread(Point point) => ofThread?.Trip(point) ?? true;

    public void TakeThisThread() => ofThread = this;

    public void Retire() => hasRetired = true;

    /// <summary>Returns true, unless it throws.</summary>
    public bool Trip(Point point)
    {
        lock (random)
        {
            if (hasRetired || random.Next(100) >= percent)
            {
                return true;
            }
        }

        tally.AddOrUpdate(point, 1, (_, count) => count + 1);
        throw new SabotageException(point);
    }
}
