using System.Threading.Tasks.Dataflow;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>Rows are added up one batch at a time. A batch leaves when it has 100 rows, or after 50 ms.</summary>
public partial class Batches
{
    private const int Rows = 200_050;

    [Benchmark(OperationsPerInvoke = Rows)]
    public long Joins()
    {
        var totals = new Totals();
        for (int row = 0; row < Rows; row++)
        {
            totals.Row(row);
        }

        return (long)JoinGen.Joins.Of(totals).DrainAsync().Result.Single().Arguments[0]!;
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public long BatchBlockAndActionBlock()
    {
        long total = 0;
        var batch = new BatchBlock<int>(100);
        var add = new ActionBlock<int[]>(rows => total += Sum(rows));
        batch.LinkTo(add, new DataflowLinkOptions { PropagateCompletion = true });
        using var timer = new Timer(_ => batch.TriggerBatch(), null, 50, 50);
        for (int row = 0; row < Rows; row++)
        {
            batch.Post(row);
        }

        batch.Complete();
        add.Completion.Wait();
        return total;
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1859", Justification = "Both contestants run the same body.")]
    private static long Sum(IReadOnlyList<int> rows)
    {
        long sum = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            sum += rows[i];
        }

        return sum;
    }

    private sealed partial class Totals
    {
        public Totals() => Total(0);

        [Join] public partial void Row(int row);
        [Join(State = true)] private partial void Total(long total);

        [When("Row(rows){100} & Total(total)")]
        [When("Row(rows){1,100} after 50ms & Total(total)")]
        private void Add(IReadOnlyList<int> rows, long total) => Total(total + Sum(rows));
    }
}
