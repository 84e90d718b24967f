namespace JoinGen.Analyzers.Spaces;

/// <summary>The work that one class may cost, so that no class can stall the editor. Past it, nothing more is claimed.</summary>
internal sealed class Budget(CancellationToken cancellationToken)
{
    /// <summary>In steps, each of which looks at one test or one example value.</summary>
    public const int ForClass = 20_000_000;

    public const int ForQuestion = 2_000_000;

    /// <summary>What it costs to try one message for one atom.</summary>
    public const int Pairing = 100;

    public int Left { get; private set; } = ForClass;

    public bool TrySpend(int steps)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Left = Math.Max(-1, Left - steps);
        return Left >= 0;
    }
}
