namespace JoinGen.Coordination.Akl;

/// <summary>The settings of a run of an <see cref="AklProgram"/>.</summary>
public sealed class AklOptions
{
    /// <summary>About how many goals a run may reduce; a stream has as many for each item. The default is 500 million.</summary>
    public long MaxSteps { get; init; } = 500_000_000;

    /// <summary>By how much the heap of the process may grow during a run. The default is 2 GB.</summary>
    public long MaxBytes { get; init; } = 2L << 30;

    /// <summary>
    /// If it is set, a committed choice takes any of the clauses that are ready, as this decides. Otherwise it takes the top one.
    /// </summary>
    public int Seed
    {
        get => GivenSeed ?? 0;
        init => GivenSeed = value;
    }

    /// <summary>Where <c>write</c> and <c>nl</c> go. The default is standard output.</summary>
    public TextWriter Output { get; init; } = Console.Out;

    /// <summary>What <c>read</c> and the port <c>stdin</c> read. The default is standard input.</summary>
    public TextReader Input
    {
        get => field ?? Console.In;
        init;
    }

    /// <summary>Where the port <c>stderr</c> goes. The default is standard error.</summary>
    public TextWriter Error { get; init; } = Console.Error;

    internal int? GivenSeed { get; init; }
}
