using JoinGen.Coordination.Search;

namespace JoinGen.Coordination;

/// <summary>The limit of a search, and what it reports besides its outcomes.</summary>
public sealed class SearchOptions
{
    /// <summary>How many states to visit at most. The default is five million.</summary>
    public int MaxStates
    {
        get;
        init => field = value is > 0 and <= StateSet.MostStates
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxStates), value, $"A search visits from 1 to {StateSet.MostStates} states.");
    } = 5_000_000;

    /// <summary>Is told the number of states found, as it grows.</summary>
    public IProgress<int>? Progress { get; init; }

    /// <summary>Where to write the states and steps as a Graphviz graph.</summary>
    public TextWriter? Graph { get; init; }
}
