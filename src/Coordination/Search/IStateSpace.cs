namespace JoinGen.Coordination.Search;

/// <summary>A model as the search sees it. A state is a few bytes, which are equal if and only if the states are.</summary>
/// <typeparam name="TState">What a user is shown of a final state.</typeparam>
internal interface IStateSpace<TState>
{
    /// <summary>What the states are made of. Null for a model whose states stand alone, and cannot grow without end.</summary>
    StateParts? Parts => null;

    /// <summary>How long an execution may be. It ends a search that counts for ever.</summary>
    int MostSteps => int.MaxValue;

    /// <summary>Whether some step has met a limit of its own. The search goes on, and is not complete.</summary>
    bool HasCutStepShort => false;

    IReadOnlyList<string> Warnings => [];

    void WriteInitial(Successors output);

    /// <summary>Adds the state after each possible step, in the same order every time. Several threads call this at once.</summary>
    void Expand(ReadOnlySpan<byte> state, Successors successors);

    /// <summary>The step that gives the successor at this position.</summary>
    string DescribeStep(ReadOnlySpan<byte> state, int successor);

    /// <summary>What is in a state, and that as a text which is the same for outcomes that count as one.</summary>
    (OutcomeStatus Status, TState State, string Text) Inspect(ReadOnlySpan<byte> state);
}
