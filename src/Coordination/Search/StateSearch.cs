namespace JoinGen.Coordination.Search;

/// <summary>
/// The one breadth-first search of all the models. Each round expands a stretch of the queue in parallel, then looks the
/// successors up in parallel, then queues the new ones in order. So the result does not depend on the threads.
/// </summary>
internal sealed class StateSearch<TState>(IStateSpace<TState> space, SearchOptions options, CancellationToken cancellationToken)
{
    private const int Blocks = 16;
    private const int MostStatesInBlock = 512;

    /// <summary>A block ends early past this many successors, so that states with very many do not fill the memory.</summary>
    private const int MostSuccessorsInRound = 1 << 18;
    private const int FewestForThreads = 32;
    private const int StatesBeforeProbing = 100_000;

    private readonly StateSet states = new();
    private readonly Successors[] blocks = [.. Enumerable.Range(0, Blocks).Select(_ => new Successors())];
    private readonly Queue<int> queue = new();
    private readonly Dictionary<(OutcomeStatus, string), Outcome<TState>> outcomes = [];
    private readonly GraphWriter<TState>? graph = options.Graph is null ? null : new GraphWriter<TState>(options.Graph, space);
    private int found;
    private bool hasLeftOut;
    private bool hasProbed;

    /// <summary>The states at the front of the queue are at least this many steps from the start.</summary>
    private int depth;

    /// <summary>Once this many states have been expanded, all those of the current depth have.</summary>
    private int endOfDepth;

    private bool IsOverBudget => space.Parts is { Budget.IsSpent: true };

    public SearchResult<TState> Run()
    {
        blocks[0].Parent = -1;
        space.WriteInitial(blocks[0]);
        byte[] initial = blocks[0].BytesOf(0).ToArray();
        space.Parts?.Budget.Start();
        Absorb(1, isParallel: false);
        int[] round = new int[Blocks * MostStatesInBlock];
        for (int size = 1; queue.Count > 0 && !hasLeftOut;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(queue.Count, size);
            for (int i = 0; i < count; i++)
            {
                round[i] = queue.Dequeue();
            }

            int used = count < FewestForThreads ? 1 : Blocks;
            ForEach(used, block => Expand(round.AsSpan((count * block / used)..(count * (block + 1) / used)), blocks[block]));
            long successors = Absorb(used, isParallel: used > 1);
            size = (int)Math.Clamp(MostSuccessorsInRound * (long)count / Math.Max(1, successors), 1, Math.Min(round.Length, size * 4));
            if (found - queue.Count >= endOfDepth)
            {
                depth++;
                endOfDepth = found;
            }

            bool isPastLimit = states.Bytes > StateSet.MostBytes || IsOverBudget || depth > space.MostSteps;
            hasLeftOut |= queue.Count > 0 && (isPastLimit || KeepsGrowing(initial));
            options.Progress?.Report(found);
        }

        graph?.End();
        bool isComplete = !hasLeftOut && !IsOverBudget && !space.HasCutStepShort;
        return new SearchResult<TState>(
            isComplete,
            found,
            [.. outcomes
                .OrderBy(entry => entry.Key.Item1)
                .ThenBy(entry => entry.Key.Item2, StringComparer.Ordinal)
                .Select(entry => entry.Value)],
            space.Warnings);
    }

    private static void ForEach(int count, Action<int> work)
    {
        if (count == 1)
        {
            work(0);
        }
        else
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, work);
        }
    }

    /// <summary>Asks once, when the search has proved long. Whoever has set the limit of states wants it to go that far.</summary>
    private bool KeepsGrowing(byte[] initial)
    {
        if (hasProbed || options.GivenMaxStates is not null || space.Parts is not { } parts)
        {
            return false;
        }

        hasProbed = found >= StatesBeforeProbing || parts.Budget.IsPastCut;
        return hasProbed && parts.Budget.WithoutCharge(() => new GrowthProbe<TState>(space, parts).FindsGrowth(initial));
    }

    private void Expand(ReadOnlySpan<int> parents, Successors successors)
    {
        successors.Clear();
        foreach (int state in parents)
        {
            int before = successors.Count;
            successors.Parent = state;
            space.Expand(states.BytesOf(state), successors);
            if (successors.Count == before && !IsOverBudget)
            {
                successors.Finals.Add(state);
            }
        }
    }

    /// <summary>Adds the successors in the first blocks to the set and the queue, and returns how many there were.</summary>
    private long Absorb(int used, bool isParallel)
    {
        int workers = isParallel ? StateSet.Workers : 1;
        ForEach(workers, worker => Array.ForEach(blocks[..used], block => states.Add(block, worker, workers)));
        long total = 0;
        foreach (Successors block in blocks.AsSpan(0, used))
        {
            total += block.Count;
            block.Finals.ForEach(AddOutcome);
            for (int i = 0; i < block.Count && !hasLeftOut; i++)
            {
                hasLeftOut = block[i].IsNew && found == options.MaxStates;
                if (block[i].IsNew && !hasLeftOut)
                {
                    found++;
                    queue.Enqueue(block[i].State);
                }

                if (!hasLeftOut)
                {
                    graph?.Add(block, i, states);
                }
            }
        }

        return total;
    }

    private void AddOutcome(int state)
    {
        (OutcomeStatus status, TState content, string text) = space.Inspect(states.BytesOf(state));
        graph?.MarkFinal(state, status);
        outcomes.TryAdd((status, text), new Outcome<TState>(status, content, () => TraceTo(state)));
    }

    /// <summary>Only parents are kept, so each step is found again among its parent's successors.</summary>
    private List<string> TraceTo(int state)
    {
        List<string> steps = [];
        var successors = new Successors();
        for (int parent; (parent = states.ParentOf(state)) >= 0; state = parent)
        {
            successors.Clear();
            space.Expand(states.BytesOf(parent), successors);
            int step = 0;
            while (step < successors.Count - 1 && !successors.BytesOf(step).SequenceEqual(states.BytesOf(state)))
            {
                step++;
            }

            steps.Add(space.DescribeStep(states.BytesOf(parent), step));
        }

        steps.Reverse();
        return steps;
    }
}
