namespace JoinGen.Benchmarks;

/// <summary>Philosophers who know only their two forks, beside the table of <see cref="Philosophers"/>.</summary>
public partial class OpenPhilosophers
{
    private const int Seats = Philosophers.Seats;
    private const int Meals = Philosophers.Meals;

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int JoinsOnOpenForks()
    {
        JoinChannel[] forks = [.. Enumerable.Range(0, Seats).Select(_ => new JoinChannel())];
        Philosopher[] philosophers = [.. forks.Select((left, seat) => new Philosopher(left, forks[(seat + 1) % Seats]))];
        Array.ForEach(philosophers, philosopher => Joins.Attach(philosopher));
        Array.ForEach(forks, fork => fork.Send());
        return Philosophers.Dine((seat, _) => philosophers[seat].TakeForks(), place => forks[place].Send());
    }

    [Benchmark(OperationsPerInvoke = Seats * Meals)]
    public int ClosedTable() => new Philosophers().Joins();

    private sealed partial class Philosopher(JoinChannel left, JoinChannel right)
    {
        [Join] public partial ValueTask TakeForks();

        [When("left() & right() & TakeForks()")] private static void Take() { }
    }
}
