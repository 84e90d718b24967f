using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>Follows the choices of a schedule's text, which leaves out those with one option, and then takes option 0.</summary>
internal sealed class FixedSchedule(IReadOnlyList<int> choices) : IStrategy
{
    private int next;

    public static FixedSchedule Of(Run run) => new([.. run.Steps.Where(step => step.Alternatives > 1).Select(step => step.Choice)]);

    public int Choose(ChoicePoint point)
    {
        if (point.Count == 1 || next == choices.Count)
        {
            return 0;
        }

        int choice = choices[next++];
        return choice < point.Count ? choice : ChoicePoint.Mismatch;
    }
}

/// <summary>
/// Takes option 0 with a probability drawn for each run, and otherwise any: some bugs need many switches, and most need few.
/// </summary>
internal sealed class RandomSchedule(Random random) : IStrategy
{
    private readonly double calm = random.Next(2) == 0 ? 0 : random.NextDouble();

    public int Choose(ChoicePoint point) => random.NextDouble() < calm ? 0 : random.Next(point.Count);
}

/// <summary>Lets the actors take turns in a given order as far as they can, which need not be a possible schedule.</summary>
internal sealed class GuidedSchedule(IReadOnlyList<(int Actor, int Way)> turns) : IStrategy
{
    private int next;

    public int Choose(ChoicePoint point)
    {
        while (next < turns.Count)
        {
            (int actor, int way) = turns[next++];
            for (int option = 0; option < point.Count; option++)
            {
                if (point[option] is ({ } strand, var offered) && strand.Actor.Key == actor && (offered == way || strand.Ways == 1))
                {
                    return option;
                }
            }
        }

        return 0;
    }
}
