using JoinGen;

namespace Classics;

/// <summary>A variable that changes only in a <see cref="Transaction"/>. It has no rules: each transaction brings its own.</summary>
public sealed class VersionedCell<T>
{
    public VersionedCell(T value) => State.Send((value, 0));

    /// <summary>Holds one message, except while a commit has the cell locked.</summary>
    internal JoinChannel<(T Value, long Version)> State { get; } = new("State");

    internal long Rank { get; } = Transaction.NextRank();
}
