using System.Runtime.InteropServices;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>
/// Finds the pairs of steps in a run that conflict, and that nothing else puts in order. It keeps its buffers from run to run.
/// </summary>
/// <param name="reverse">Told the first step of each race, and the strands of which one must go there to reverse it.</param>
internal sealed class Races(Action<int, List<int>> reverse)
{
    private const int WordBits = 64;

    /// <summary>For each resource, its last change and then the steps that have looked at it since.</summary>
    private readonly Dictionary<long, Uses> uses = [];
    private readonly Stack<Uses> spare = [];
    private readonly List<int> rivals = [];
    private readonly List<int> racers = [];
    private readonly List<int> independent = [];
    private readonly List<int> initials = [];

    /// <summary>A row of bits for each step: the steps that happen before it.</summary>
    private ulong[] before = [];
    private int rowLength;

    /// <param name="steps">The run.</param>
    /// <param name="start">The races among the steps before this one are known from earlier runs.</param>
    /// <param name="limit">Only races whose first step comes before this one matter.</param>
    public void Find(List<Step> steps, int start, int limit)
    {
        Reset(steps.Count);
        for (int second = 0; second < steps.Count; second++)
        {
            Step step = steps[second];
            foreach (int cause in step.After)
            {
                Order(cause, second);
            }

            FindRacers(step, second);
            foreach (int first in racers)
            {
                if (second >= start && first < limit && steps[first].Strand != step.Strand)
                {
                    FindInitials(steps, first, second);
                    reverse(first, initials);
                }
            }
        }
    }

    private void Reset(int steps)
    {
        rowLength = (steps / WordBits) + 1;
        before = before.Length < steps * rowLength ? new ulong[steps * rowLength] : before;
        Array.Clear(before, 0, steps * rowLength);
        foreach (Uses used in uses.Values)
        {
            used.LastChange = -1;
            used.Looks.Clear();
            spare.Push(used);
        }

        uses.Clear();
    }

    private bool IsBefore(int earlier, int later) =>
        (before[(later * rowLength) + (earlier / WordBits)] & (1UL << (earlier % WordBits))) != 0;

    private void Order(int earlier, int later)
    {
        for (int word = 0; word < rowLength; word++)
        {
            before[(later * rowLength) + word] |= before[(earlier * rowLength) + word];
        }

        before[(later * rowLength) + (earlier / WordBits)] |= 1UL << (earlier % WordBits);
    }

    private void FindRacers(Step step, int index)
    {
        rivals.Clear();
        foreach (Touch touch in step.Touches)
        {
            ref Uses? used = ref CollectionsMarshal.GetValueRefOrAddDefault(uses, touch.Resource, out _);
            used ??= spare.TryPop(out Uses? old) ? old : new Uses();
            rivals.Add(used.LastChange);
            if (touch.Changes)
            {
                rivals.AddRange(used.Looks);
                used.Looks.Clear();
                used.LastChange = index;
            }
            else
            {
                used.Looks.Add(index);
            }
        }

        // Latest first: an earlier one that it follows is then no race, but ordered through it.
        rivals.Sort();
        racers.Clear();
        for (int i = rivals.Count - 1; i >= 0 && rivals[i] >= 0; i--)
        {
            if (!IsBefore(rivals[i], index))
            {
                racers.Add(rivals[i]);
                Order(rivals[i], index);
            }
        }
    }

    /// <summary>The strands that could start the steps which lead to the second without following from the first.</summary>
    private void FindInitials(List<Step> steps, int first, int second)
    {
        independent.Clear();
        initials.Clear();
        for (int step = first + 1; step <= second; step++)
        {
            if (step == second || !IsBefore(first, step))
            {
                if (!FollowsAny(step, independent))
                {
                    initials.Add(steps[step].Strand);
                }

                independent.Add(step);
            }
        }
    }

    private bool FollowsAny(int step, List<int> others)
    {
        foreach (int other in others)
        {
            if (IsBefore(other, step))
            {
                return true;
            }
        }

        return false;
    }

    private sealed class Uses
    {
        public int LastChange { get; set; } = -1;

        public List<int> Looks { get; } = [];
    }
}
