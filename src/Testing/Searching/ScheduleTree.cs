namespace JoinGen.Testing;

/// <summary>
/// Walks the tree of schedules depth first, one run a leaf. With reduction it is the source-set search of Abdulla, Aronis,
/// Jonsson and Sagonas, with sleep sets: a branch is added only to reverse a race that some run has shown.
/// </summary>
internal sealed class ScheduleTree(bool reduces) : IStrategy
{
    private readonly List<Node> path = [];

    /// <summary>Set when every option is asleep: whatever follows has been seen in another order.</summary>
    private bool isRedundant;

    /// <summary>The depth at which the current run leaves the path of the last.</summary>
    private int branch;

    public int Choose(ChoicePoint point)
    {
        int depth = point.Steps.Count;
        if (depth < path.Count)
        {
            return point.Count == path[depth].Strands.Length && (depth == 0 || point.Steps[^1].Signature == path[depth - 1].Step!.Signature) ? path[depth].Chosen : ChoicePoint.Mismatch;
        }

        if (isRedundant)
        {
            return 0;
        }

        var node = new Node([.. Enumerable.Range(0, point.Count).Select(option => point[option].Strand?.Id ?? ChoicePoint.Stop)], point.TimerResource);
        if (reduces && depth > 0)
        {
            node.Asleep.AddRange(path[^1].Asleep.Where(sleeper => sleeper.Strand != point.Steps[^1].Strand && !Conflict(sleeper, point.Steps[^1])));
        }

        node.Chosen = Array.FindIndex(node.Strands, strand => !node.IsAsleep(strand));
        isRedundant = node.Chosen < 0;
        if (!isRedundant)
        {
            node.Wanted.UnionWith(reduces && node.Strands[0] != ChoicePoint.Stop ? [node.Strands[node.Chosen]] : node.Strands);
            path.Add(node);
        }

        return Math.Max(0, node.Chosen);
    }

    /// <summary>Whether the run went at least as far as the path that it was given.</summary>
    public bool WasFollowedBy(Run run) => run.Steps.Count >= path.Count;

    /// <summary>Learns from a run, and moves to the next leaf. Returns false if there is none.</summary>
    public bool Advance(Run run)
    {
        isRedundant = false;
        for (int depth = 0; depth < path.Count; depth++)
        {
            path[depth].Step = run.Steps[depth];
        }

        if (reduces)
        {
            WantTimers();
            // Which steps use a token may come out only later in a run, so then all of it is news.
            Races.Find(run.Steps, run.UsesTokens ? 0 : branch, path.Count, Want);
        }

        for (; path.Count > 0; path.RemoveAt(path.Count - 1))
        {
            if (path[^1].TryNextOption())
            {
                branch = path.Count - 1;
                return true;
            }
        }

        return false;
    }

    private static bool Conflict(Step sleeper, Step step) => sleeper.Touches.Exists(resource => step.Touches.Contains(resource)
        || (resource >= sleeper.KnownResources && step.Touches.Exists(other => other >= sleeper.KnownResources)));

    /// <summary>A timer that is disarmed, or still armed at the end, has no step to show its races. So it is tried before each that it could race with.</summary>
    private void WantTimers()
    {
        foreach (Node node in path.Where(node => node.TimerResource is int resource && (node.Step!.Touches.Contains(resource) || node.Step.Touches.Contains(Run.Clock))))
        {
            node.Wanted.Add(ChoicePoint.Timer);
        }
    }

    private void Want(int depth, List<int> anyOf)
    {
        Node node = path[depth];
        anyOf.RemoveAll(strand => Array.IndexOf(node.Strands, strand) < 0);
        if (anyOf.Count > 0 && !anyOf.Exists(strand => node.Wanted.Contains(strand) || node.IsAsleep(strand)))
        {
            node.Wanted.Add(anyOf[0]);
        }
    }

    /// <param name="strands">The strand of each option. A choice of several values has one option for each.</param>
    /// <param name="timerResource">The object whose timer was due next.</param>
    private sealed class Node(int[] strands, int? timerResource)
    {
        private readonly List<Step> waysTried = [];

        public int[] Strands => strands;

        public int? TimerResource => timerResource;

        public int Chosen { get; set; }

        public Step? Step { get; set; }

        public HashSet<int> Wanted { get; } = [];

        /// <summary>Steps that have been tried here or earlier, and that nothing since could have changed.</summary>
        public List<Step> Asleep { get; } = [];

        public bool IsAsleep(int strand) => Asleep.Exists(sleeper => sleeper.Strand == strand);

        public bool TryNextOption()
        {
            waysTried.Add(Step!);
            if (Chosen + 1 < strands.Length && strands[Chosen + 1] == strands[Chosen])
            {
                Chosen++;
                return true;
            }

            // A choice sleeps as one step that touches all that any of its values does.
            Step sleeper = waysTried[^1];
            waysTried.SkipLast(1).SelectMany(way => way.Touches).ToList().ForEach(sleeper.Touch);
            waysTried.Clear();
            Asleep.Add(sleeper);
            Chosen = Array.FindIndex(strands, strand => Wanted.Contains(strand) && !IsAsleep(strand));
            return Chosen >= 0;
        }
    }
}
