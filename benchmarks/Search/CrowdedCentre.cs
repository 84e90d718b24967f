using JoinGen.Coordination;
using JoinGen.Coordination.Respect;

namespace JoinGen.Benchmarks.Search;

/// <summary>An <c>out</c> and an <c>in</c>, alone and beside a million tuples that differ only in a nested argument.</summary>
public class CrowdedCentre
{
    private const int Rounds = 1000;

    private static readonly Term Tuple = Term.Parse("job(queue(wanted),1)"), Template = Term.Parse("job(queue(wanted),N)");

    private readonly TupleCentre empty = new(), crowded = new();

    [GlobalSetup(Target = nameof(BesideAMillion))]
    public void Fill() =>
        crowded
            .PerformAsync(Term.Compound(
                "out_all",
                Term.List(Enumerable.Range(0, 1_000_000).Select(number => Term.Compound("job", Term.Compound("queue", number), 1)))))
            .AsTask()
            .Wait();

    [Benchmark(Baseline = true, OperationsPerInvoke = Rounds)]
    public long Alone() => OutThenIn(empty).Result;

    [Benchmark(OperationsPerInvoke = Rounds)]
    public long BesideAMillion() => OutThenIn(crowded).Result;

    private static async Task<long> OutThenIn(TupleCentre centre)
    {
        long sum = 0;
        for (int i = 0; i < Rounds; i++)
        {
            await centre.OutAsync(Tuple);
            sum += (await centre.InAsync(Template)).Arguments[1].NumberValue;
        }

        return sum;
    }
}
