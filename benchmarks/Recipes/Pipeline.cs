using System.Threading.Tasks.Dataflow;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>The recipe for Dataflow: names meet their prices by key, and the rows are saved in batches, one at a time.</summary>
public partial class Pipeline
{
    private const int Rows = 50_000;

    [Benchmark(OperationsPerInvoke = Rows)]
    public long Joins()
    {
        long saved = 0;
        var import = new Import(rows => Task.FromResult(saved += rows.Sum(row => row.Length)));
        Send(import.Name, import.Price);
        JoinGen.Joins.Of(import).DrainAsync().Wait();
        return saved;
    }

    /// <summary>JoinBlock pairs by position, so the pairing by key is a block with a dictionary.</summary>
    [Benchmark(OperationsPerInvoke = Rows)]
    public long Dataflow()
    {
        long saved = 0;
        Dictionary<int, (string? Name, int Price)> halves = [];
        var batch = new BatchBlock<string>(100);
        var save = new ActionBlock<string[]>(rows => Task.FromResult(saved += rows.Sum(row => row.Length)));
        var pair = new ActionBlock<(int Id, string? Name, int Price)>(half =>
        {
            if (halves.Remove(half.Id, out (string? Name, int Price) other))
            {
                batch.Post($"{half.Name ?? other.Name} costs {half.Price + other.Price}");
            }
            else
            {
                halves[half.Id] = (half.Name, half.Price);
            }
        });
        batch.LinkTo(save, new DataflowLinkOptions { PropagateCompletion = true });
        using var timer = new Timer(_ => batch.TriggerBatch(), null, 50, 50);
        Send((id, name) => pair.Post((id, name, 0)), (id, price) => pair.Post((id, null, price)));
        pair.Complete();
        pair.Completion.Wait();
        batch.Complete();
        save.Completion.Wait();
        return saved;
    }

    private static void Send(Action<int, string> name, Action<int, int> price)
    {
        for (int id = 0; id < Rows; id++)
        {
            name(id, "tea");
            price(id ^ 15, id);
        }
    }

    private sealed partial class Import(Func<IReadOnlyList<string>, Task> save)
    {
        [Join] public partial void Name(int id, string name);
        [Join] public partial void Price(int id, int price);
        [Join] private partial void Row(string row);
        [Join(State = true)] private partial void Saving();

        [When("Name(id, name) & Price(id, price)")]
        private void Pair(string name, int price) => Row($"{name} costs {price}");

        [When("Row(rows){100} & !Saving()")]
        [When("Row(rows){1,100} after 50ms & !Saving()")]
        private Task Save(IReadOnlyList<string> rows) => save(rows);
    }
}
