using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>
/// Walks the tree of schedules depth first, one run a leaf. With reduction it is the source-set search of Abdulla, Aronis,
/// Jonsson and Sagonas, with sleep sets: a branch is added only to reverse a race that some run has shown.
/// </summary>
internal sealed class ScheduleTree : IStrategy
{
    private readonly List<Node> path = [];
    private readonly Races? races;

    /// <summary>Set when every option is asleep: whatever follows has been seen in another order.</summary>
    private bool isRedundant;

    /// <summary>The depth at which the current run leaves the path of the last.</summary>
    private int branch;

    public ScheduleTree(bool reduces) => races = reduces ? new Races(Want) : null;

    public int Choose(ChoicePoint point)
    {
        int depth = point.Steps.Count;
        if (depth < path.Count)
        {
            bool repeats = point.Count == path[depth].Strands.Length
                && (depth == 0 || point.Steps[^1].Signature == path[depth - 1].Step!.Signature);
            return repeats ? path[depth].Chosen : ChoicePoint.Mismatch;
        }

        if (isRedundant)
        {
            return 0;
        }

        var node = new Node(point);
        if (races is not null && depth > 0)
        {
            node.InheritSleepers(path[^1], point.Steps[^1]);
        }

        isRedundant = !node.TryChooseFirst(wantsAll: races is null);
        if (isRedundant)
        {
            return 0;
        }

        path.Add(node);
        return node.Chosen;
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

            // A timer that is disarmed has no step to show its races. So it is tried before each step that might disarm it.
            if (run.Steps[depth].Touches.Contains(Touch.ReadsClock))
            {
                path[depth].Want(ChoicePoint.Timer);
            }
        }

        races?.Find(run.Steps, run.Objects.Tokens.ChangesThePast ? 0 : branch, path.Count);

        // Back to the deepest point that has an option left.
        while (path.Count > 0)
        {
            if (path[^1].TryChooseNext())
            {
                branch = path.Count - 1;
                return true;
            }

            path.RemoveAt(path.Count - 1);
        }

        return false;
    }

    /// <summary>Makes sure that one of some strands is tried at a point, unless one has been, or sleeps there.</summary>
    private void Want(int depth, List<int> anyOf)
    {
        Node node = path[depth];
        int? first = null;
        foreach (int strand in anyOf)
        {
            if (node.IsCovered(strand))
            {
                return;
            }

            first ??= node.Strands.Contains(strand) ? strand : null;
        }

        if (first is int wanted)
        {
            node.Want(wanted);
        }
    }

    /// <summary>A point on the current path, and which of its options have been tried or are still to be.</summary>
    private sealed class Node
    {
        private readonly bool[] wanted;

        /// <summary>Steps that have been tried here or earlier, and that nothing since could have changed.</summary>
        private readonly List<Step> asleep = [];

        /// <summary>The step of the last value of a choice, while its other values are being tried.</summary>
        private Step? earlierWays;

        public Node(ChoicePoint point)
        {
            wanted = new bool[point.Count];
            Strands = new int[point.Count];
            for (int option = 0; option < point.Count; option++)
            {
                Strands[option] = point[option].Strand?.Id ?? ChoicePoint.Stop;
            }
        }

        /// <summary>The strand of each option. A choice of several values has one option for each.</summary>
        public int[] Strands { get; }

        public int Chosen { get; private set; }

        public Step? Step { get; set; }

        public void InheritSleepers(Node parent, Step taken)
        {
            foreach (Step sleeper in parent.asleep)
            {
                if (sleeper.Strand != taken.Strand && !sleeper.ConflictsWith(taken))
                {
                    asleep.Add(sleeper);
                }
            }
        }

        public void Want(int strand)
        {
            if (Array.IndexOf(Strands, strand) is >= 0 and int option)
            {
                wanted[option] = true;
            }
        }

        public bool IsCovered(int strand) => Array.IndexOf(Strands, strand) is >= 0 and int option && (wanted[option] || IsAsleep(strand));

        public bool TryChooseFirst(bool wantsAll)
        {
            // Stopping touches nothing, and yet rules out every timer.
            Array.Fill(wanted, wantsAll || Strands[0] == ChoicePoint.Stop);
            return TryChoose(onlyWanted: false);
        }

        public bool TryChooseNext()
        {
            // A choice sleeps as one step that touches all that any of its values does.
            Step tried = Step!;
            earlierWays?.Touches.ForEach(tried.Touch);
            if (Chosen + 1 < Strands.Length && Strands[Chosen + 1] == Strands[Chosen])
            {
                earlierWays = tried;
                Chosen++;
                return true;
            }

            earlierWays = null;
            asleep.Add(tried);
            return TryChoose(onlyWanted: true);
        }

        private bool TryChoose(bool onlyWanted)
        {
            for (Chosen = 0; Chosen < Strands.Length; Chosen++)
            {
                if ((wanted[Chosen] || !onlyWanted) && !IsAsleep(Strands[Chosen]))
                {
                    wanted[Chosen] = true;
                    return true;
                }
            }

            return false;
        }

        private bool IsAsleep(int strand)
        {
            foreach (Step sleeper in asleep)
            {
                if (sleeper.Strand == strand)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
