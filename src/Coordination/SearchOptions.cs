using JoinGen.Coordination.Search;

namespace JoinGen.Coordination;

/// <summary>The limit of a search, and what it reports besides its outcomes.</summary>
public sealed class SearchOptions
{
    internal const int DefaultMaxStates = 5_000_000;

    /// <summary>
    /// How many states to visit at most. If it is not set, a search visits five million, or far fewer if its states keep growing.
    /// </summary>
    public int MaxStates
    {
        get => GivenMaxStates ?? DefaultMaxStates;
        init => GivenMaxStates = value is > 0 and <= StateSet.MostStates
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxStates), value, $"A search visits from 1 to {StateSet.MostStates} states.");
    }

    /// <summary>Is told the number of states found, as it grows.</summary>
    public IProgress<int>? Progress { get; init; }

    /// <summary>Where to write the states and steps as a Graphviz graph.</summary>
    public TextWriter? Graph { get; init; }

    internal int? GivenMaxStates { get; init; }
}
