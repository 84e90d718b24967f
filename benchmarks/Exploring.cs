using System.Diagnostics;
using JoinGen.Testing;

namespace JoinGen.Benchmarks;

/// <summary>
/// The explorer on dining philosophers. An exploration is long enough to time with a stopwatch, and its counts matter as much.
/// </summary>
internal static partial class Exploring
{
    public static void Print()
    {
        Console.WriteLine("| Scenario | Result | Schedules | Seconds | Schedules a second |");
        Console.WriteLine("|---|---|--:|--:|--:|");
        Row("5 philosophers, one fork at a time", Dinner(5, takesBoth: false), reduces: true);
        Row("4 philosophers, both forks at once", Dinner(4, takesBoth: true), reduces: true);
        Row("a second time", Dinner(4, takesBoth: true), reduces: true);
        Row("a third time", Dinner(4, takesBoth: true), reduces: true);
        Row("3 philosophers, both forks at once", Dinner(3, takesBoth: true), reduces: true);
        Row("the same without reduction", Dinner(3, takesBoth: true), reduces: false);
        Row("4 orders of two calls", Ordering(4), reduces: true);
        Row("8 orders of two calls", Ordering(8), reduces: true);
        Row("4 orders, whose rule logs", Ordering(4, logs: true), reduces: true);
        Row("8 orders, whose rule logs", Ordering(8, logs: true), reduces: true);
        Row(
            "3 tables of one philosopher",
            scenario => Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Dine(scenario, new Table(2), 0, 1, takesBoth: true))),
            reduces: true);
        Row(
            "the same without reduction",
            scenario => Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Dine(scenario, new Table(2), 0, 1, takesBoth: true))),
            reduces: false);
    }

    private static void Row(string name, Func<Scenario, Task> scenario, bool reduces)
    {
        var clock = Stopwatch.StartNew();
        Exploration result = Explorer.Explore(scenario, new ExplorerOptions { Reduce = reduces, Timeout = TimeSpan.FromSeconds(20) });
        double seconds = clock.Elapsed.TotalSeconds;
        string verdict = result.Failure?.Kind.ToString() ?? (result.IsComplete ? "complete" : "cut short");
        Console.WriteLine($"| {name} | {verdict} | {result.Schedules:N0} | {seconds:N2} | {result.Schedules / seconds:N0} |");
    }

    private static Func<Scenario, Task> Dinner(int seats, bool takesBoth) => scenario =>
    {
        var table = new Table(seats);
        return Task.WhenAll(Enumerable.Range(0, seats).Select(seat => Dine(scenario, table, seat, (seat + 1) % seats, takesBoth)));
    };

    private static Func<Scenario, Task> Ordering(int count, bool logs = false) => scenario =>
    {
        var orders = new Orders();
        return Task.WhenAll(Enumerable.Range(0, count).Select(id => scenario.Spawn(() =>
        {
            orders.Placed(id);
            orders.Paid(id, logs);
            return Task.CompletedTask;
        })));
    };

    private static Task Dine(Scenario scenario, Table table, int left, int right, bool takesBoth) => scenario.Spawn(async () =>
    {
        await (takesBoth ? table.TakeBoth(left, right) : table.Take(left));
        await (takesBoth ? default : table.Take(right));
        table.Fork(left);
        table.Fork(right);
    });

    private sealed partial class Orders
    {
        private readonly List<int> shipped = [];

        [Join] public partial void Placed(int id);
        [Join] public partial void Paid(int id, bool logs);

#pragma warning disable JG2010 // The explorer runs one rule at a time, and a shared list is what it must notice.
        [When("Placed(id) & Paid(id, true)")] private void ShipAndLog(int id) => shipped.Add(id);
#pragma warning restore JG2010
        [When("Placed(id) & Paid(id, false)")] private static void Ship() { }
    }

    private sealed partial class Table
    {
        public Table(int seats) => Array.ForEach([.. Enumerable.Range(0, seats)], Fork);

        [Join] public partial void Fork(int place);
        [Join] public partial ValueTask Take(int place);
        [Join] public partial ValueTask TakeBoth(int left, int right);

        [When("Take(place) & Fork(place)")] private static void One() { }
        [When("TakeBoth(left, right) & Fork(left) & Fork(right)")] private static void Both() { }
    }
}
