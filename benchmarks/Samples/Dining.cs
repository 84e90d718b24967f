namespace JoinGen.Benchmarks.Samples;

/// <summary>Five philosophers, each of whom hands the table a meal to run.</summary>
public class Dining
{
    private const int Seats = 5;
    private const int Meals = 20_000;

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int Joins() => Run(new Classics.DiningPhilosophers(Seats).DineAsync);

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int OrderedSemaphores()
    {
        SemaphoreSlim[] forks = [.. Enumerable.Range(0, Seats).Select(_ => new SemaphoreSlim(1))];
        return Run(async (seat, eat) =>
        {
            (int low, int high) = seat == Seats - 1 ? (0, seat) : (seat, seat + 1);
            await forks[low].WaitAsync();
            await forks[high].WaitAsync();
            try
            {
                await eat();
            }
            finally
            {
                forks[high].Release();
                forks[low].Release();
            }
        });
    }

    private static int Run(Func<int, Func<Task>, Task> dine)
    {
        int[] uses = new int[Seats];
        Parallelism.OnTasks(Seats, async seat =>
        {
            Func<Task> eat = () =>
            {
                uses[seat]++;
                uses[(seat + 1) % Seats]++;
                return Task.CompletedTask;
            };
            for (int meal = 0; meal < Meals; meal++)
            {
                await dine(seat, eat);
            }
        });
        return uses.Sum();
    }
}
