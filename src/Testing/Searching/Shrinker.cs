using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>Looks for a schedule that fails in the same way with fewer switches between actors.</summary>
internal sealed class Shrinker
{
    /// <summary>Shrinking stops once its runs have taken this many steps in all.</summary>
    private const int Budget = 100_000;

    /// <summary>Hashes of the orders of turns that have been run. One that collides merely goes untried.</summary>
    private readonly HashSet<int> tried = [];
    private IEnumerator<List<(int Actor, int Way)>> candidates;
    private Run smallest;
    private int spent;

    private Shrinker(Run failing)
    {
        smallest = failing;
        candidates = Simplifications(failing).GetEnumerator();
    }

    public static Run Shrink(Run failing, Runner runner)
    {
        var shrinker = new Shrinker(failing);
        runner.ExecuteAll(shrinker.NextCandidate(), isPatient: false, next: shrinker.LearnFrom);
        return shrinker.smallest;
    }

    private IStrategy? LearnFrom(Run run)
    {
        spent += run.Steps.Count + 1;
        if (smallest.Problem!.IsLike(run.Problem) && Size(run).CompareTo(Size(smallest)) < 0)
        {
            smallest = run;
            candidates = Simplifications(run).GetEnumerator();
        }

        return NextCandidate();
    }

    private GuidedSchedule? NextCandidate()
    {
        while (spent < Budget && candidates.MoveNext())
        {
            if (tried.Add(candidates.Current.Aggregate(0, HashCode.Combine)))
            {
                return new GuidedSchedule(candidates.Current);
            }
        }

        return null;
    }

    private static (int Switches, int Steps) Size(Run run) => (Blocks(run).Count, run.Steps.Count);

    /// <summary>The stretches in which one actor keeps the turn.</summary>
    private static List<List<(int Actor, int Way)>> Blocks(Run run)
    {
        List<List<(int Actor, int Way)>> blocks = [];
        foreach (Step step in run.Steps)
        {
            if (blocks.Count == 0 || blocks[^1][0].Actor != step.Actor)
            {
                blocks.Add([]);
            }

            blocks[^1].Add((step.Actor, step.Way));
        }

        return blocks;
    }

    /// <summary>No guidance at all; then each block left out, pulled back to its actor's last, or joined by that one.</summary>
    private static IEnumerable<List<(int, int)>> Simplifications(Run run)
    {
        yield return [];
        List<List<(int Actor, int Way)>> blocks = Blocks(run);
        for (int later = blocks.Count - 1; later > 0; later--)
        {
            yield return Moved(later, null);
            int earlier = blocks.FindLastIndex(later - 1, block => block[0].Actor == blocks[later][0].Actor);
            if (earlier >= 0)
            {
                yield return Moved(later, earlier + 1);
                yield return Moved(earlier, later - 1);
            }
        }

        List<(int, int)> Moved(int from, int? to)
        {
            List<List<(int, int)>> order = [.. blocks];
            order.RemoveAt(from);
            order.InsertRange(to ?? 0, to is null ? [] : [blocks[from]]);
            return [.. order.SelectMany(block => block)];
        }
    }
}
