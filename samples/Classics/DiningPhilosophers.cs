using JoinGen;

namespace Classics;

/// <summary>
/// A round table with a fork between each two seats. Both forks are taken in one step, so nobody holds one and waits for the other.
/// </summary>
public sealed partial class DiningPhilosophers
{
    private readonly int seats;

    public DiningPhilosophers(int seats)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(seats, 2);
        this.seats = seats;
        for (int fork = 0; fork < seats; fork++)
        {
            Fork(fork);
        }
    }

    public Task DineAsync(int seat, Func<Task> eat)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(seat);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(seat, seats);
        return Hungry(seat, (seat + 1) % seats, eat);
    }

    [Join] private partial void Fork(int number);
    [Join] private partial Task Hungry(int left, int right, Func<Task> eat);

    [When("Hungry(left, right, eat) & using Fork(left) & using Fork(right)")]
    private static Task Eat(Func<Task> eat) => eat();
}
