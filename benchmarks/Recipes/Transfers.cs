namespace JoinGen.Benchmarks.Recipes;

/// <summary>Eight tasks move money between random pairs of 1,000 accounts.</summary>
public class Transfers
{
    private const int Tasks = 8;
    private const int Accounts = 1_000;
    private const int Moves = 40_000;
    private const long Opening = 1_000_000;

    private readonly int[] sources = Array.ConvertAll(Parallelism.Shuffled(Moves, seed: 1), move => move % Accounts);

    [Benchmark(OperationsPerInvoke = Moves)]
    public long Joins()
    {
        var bank = new Classics.Bank();
        for (int id = 0; id < Accounts; id++)
        {
            bank.Account(id, Opening);
        }

        Run((from, to, amount) => bank.TransferAsync(from, to, amount));
        return bank.BalanceAsync(0).AsTask().Result;
    }

    [Benchmark(OperationsPerInvoke = Moves)]
    public long OrderedSemaphores()
    {
        long[] balances = [.. Enumerable.Repeat(Opening, Accounts)];
        SemaphoreSlim[] locks = Array.ConvertAll(balances, _ => new SemaphoreSlim(1));
        Run(async (from, to, amount) =>
        {
            SemaphoreSlim first = locks[Math.Min(from, to)];
            SemaphoreSlim second = locks[Math.Max(from, to)];
            await first.WaitAsync();
            await second.WaitAsync();
            try
            {
                long moved = balances[from] >= amount ? amount : 0;
                balances[from] -= moved;
                balances[to] += moved;
                return moved > 0;
            }
            finally
            {
                second.Release();
                first.Release();
            }
        });
        return balances[0];
    }

    private void Run(Func<int, int, long, ValueTask<bool>> transfer) => Parallelism.OnTasks(Tasks, async task =>
    {
        for (int move = task; move < Moves; move += Tasks)
        {
            await transfer(sources[move], (sources[move] + 1 + (move % (Accounts - 1))) % Accounts, 1 + (move % 9));
        }
    });
}
