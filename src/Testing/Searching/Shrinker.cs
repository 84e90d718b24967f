using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>Looks for a schedule that fails in the same way with fewer switches between actors.</summary>
internal static class Shrinker
{
    /// <summary>Shrinking stops once its runs have taken this many steps in all.</summary>
    private const int Budget = 100_000;

    public static Run Shrink(Run failing, Runner runner)
    {
        int spent = 0;
        for (bool hasShrunk = true; hasShrunk;)
        {
            hasShrunk = false;
            foreach (List<(int, int)> turns in Simplifications(failing).TakeWhile(_ => spent < Budget))
            {
                Run run = runner.Execute(new GuidedSchedule(turns));
                spent += run.Steps.Count + 1;
                if (failing.Problem!.IsLike(run.Problem) && Size(run).CompareTo(Size(failing)) < 0)
                {
                    failing = run;
                    hasShrunk = true;
                    break;
                }
            }
        }

        return failing;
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
