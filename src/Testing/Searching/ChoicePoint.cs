using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>Decides the steps of one run.</summary>
internal interface IStrategy
{
    /// <summary>
    /// Returns the index of an option, or <see cref="ChoicePoint.Mismatch"/> if the run is not the one that was expected.
    /// </summary>
    int Choose(ChoicePoint point);
}

/// <summary>What could happen next. Option 0 is the natural one: the running strand goes on, and no timer goes off.</summary>
/// <param name="steps">What has happened.</param>
/// <param name="strands">Who could go next.</param>
/// <param name="mayStop">Whether all has ended but for timers, in which case stopping comes first.</param>
internal readonly struct ChoicePoint(List<Step> steps, List<Strand> strands, bool mayStop)
{
    public const int Mismatch = -1;

    /// <summary>In place of a strand's id.</summary>
    public const int Timer = -1, Stop = -2;

    public List<Step> Steps => steps;

    public int Count { get; } = CountWays(strands) + (mayStop ? 1 : 0);

    /// <summary>An option. The strand is null for stopping.</summary>
    public (Strand? Strand, int Way) this[int option]
    {
        get
        {
            int way = mayStop ? option - 1 : option;
            for (int i = 0; way >= 0; i++)
            {
                if (way < strands[i].Ways)
                {
                    return (strands[i], way);
                }

                way -= strands[i].Ways;
            }

            return (null, 0);
        }
    }

    private static int CountWays(List<Strand> strands)
    {
        int ways = 0;
        foreach (Strand strand in strands)
        {
            ways += strand.Ways;
        }

        return ways;
    }
}
