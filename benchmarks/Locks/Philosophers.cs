namespace JoinGen.Benchmarks;

public partial class Philosophers
{
    internal const int Seats = 5;
    internal const int Meals = 40_000;

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int Joins()
    {
        var table = new Table();
        Array.ForEach([.. Enumerable.Range(0, Seats)], table.Fork);
        return Dine((left, right) => table.Grab(left, right), table.Fork);
    }

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int OrderedSemaphores()
    {
        SemaphoreSlim[] forks = [.. Enumerable.Range(0, Seats).Select(_ => new SemaphoreSlim(1))];
        int[] uses = new int[Seats];
        Parallelism.OnTasks(Seats, async seat =>
        {
            (int low, int high) = seat == Seats - 1 ? (0, seat) : (seat, seat + 1);
            for (int meal = 0; meal < Meals; meal++)
            {
                await forks[low].WaitAsync();
                await forks[high].WaitAsync();
                (uses[low], uses[high]) = (uses[low] + 1, uses[high] + 1);
                forks[high].Release();
                forks[low].Release();
            }
        });
        return uses.Sum();
    }

    /// <summary>Counts the uses of each fork without any other protection, so that two who held one fork would lose a count.</summary>
    internal static int Dine(Func<int, int, ValueTask> grab, Action<int> putBack)
    {
        int[] uses = new int[Seats];
        Parallelism.OnTasks(Seats, async left =>
        {
            int right = (left + 1) % Seats;
            for (int meal = 0; meal < Meals; meal++)
            {
                await grab(left, right);
                (uses[left], uses[right]) = (uses[left] + 1, uses[right] + 1);
                putBack(right);
                putBack(left);
            }
        });
        return uses.Sum();
    }

    private sealed partial class Table
    {
        [Join] public partial void Fork(int place);
        [Join] public partial ValueTask Grab(int left, int right);

        [When("Grab(l, r) & Fork(l) & Fork(r)")] private static void Take() { }
    }
}
