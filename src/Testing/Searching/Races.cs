using System.Collections;

namespace JoinGen.Testing;

/// <summary>Finds the pairs of steps in a run that use one resource and that nothing else puts in order.</summary>
internal static class Races
{
    /// <param name="steps">The run.</param>
    /// <param name="start">The races among the steps before this one are known from earlier runs.</param>
    /// <param name="limit">Only races whose first step comes before this one matter.</param>
    /// <param name="reverse">Told the first step of each race, and the strands of which one must go there to reverse it.</param>
    public static void Find(List<Step> steps, int start, int limit, Action<int, List<int>> reverse)
    {
        var before = new BitArray[steps.Count];
        Dictionary<int, int> lastUser = [];
        for (int second = 0; second < steps.Count; second++)
        {
            Step step = steps[second];
            BitArray ordered = before[second] = new BitArray(steps.Count);
            Array.ForEach(step.After, cause => Include(cause));

            // Latest first: an earlier one that it follows is then no race, but ordered through it.
            List<int> racers = [];
            foreach (int first in step.Touches.Where(lastUser.ContainsKey).Select(resource => lastUser[resource]).OrderDescending().Where(first => !ordered[first]))
            {
                racers.Add(first);
                Include(first);
            }

            step.Touches.ForEach(resource => lastUser[resource] = second);
            foreach (int first in racers.Where(first => second >= start && first < limit && steps[first].Strand != step.Strand))
            {
                reverse(first, Initials(steps, before, first, second));
            }

            void Include(int earlier) => ordered.Or(before[earlier])[earlier] = true;
        }
    }

    /// <summary>The strands that could start the steps which lead to the second without following from the first.</summary>
    private static List<int> Initials(List<Step> steps, BitArray[] before, int first, int second)
    {
        List<int> independent = [], initials = [];
        for (int step = first + 1; step <= second; step++)
        {
            if (step == second || !before[step][first])
            {
                if (!independent.Exists(earlier => before[step][earlier]))
                {
                    initials.Add(steps[step].Strand);
                }

                independent.Add(step);
            }
        }

        return initials;
    }
}
