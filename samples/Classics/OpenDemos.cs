using JoinGen;

namespace Classics;

/// <summary>Puts the classics on open channels to work, as <see cref="Demos"/> does the others.</summary>
public static class OpenDemos
{
    public static async Task<(bool IsCorrect, string Summary)> ForksAsync()
    {
        const int Seats = 5;
        JoinChannel[] forks = [.. Enumerable.Range(0, Seats).Select(fork => new JoinChannel($"Fork{fork}"))];
        Array.ForEach(forks, fork => fork.Send());
        int[] uses = new int[Seats];

        // Each sits down for one meal, so rules come and go while the neighbours eat.
        await Demos.RepeatAsync(Seats, async seat =>
        {
            int next = (seat + 1) % Seats;
            var philosopher = new Philosopher(forks[seat], forks[next]);
            using IDisposable seated = Joins.Attach(philosopher);
            await philosopher.DineAsync(async () =>
            {
                int left = uses[seat];
                int right = uses[next];
                await Task.Yield();
                (uses[seat], uses[next]) = (left + 1, right + 1);
            });
        });

        return (uses.All(count => count == 2 * Demos.Rounds),
            $"{Seats} philosophers came and went, and used their forks {uses.Sum():N0} times");
    }

    public static async Task<(bool IsCorrect, string Summary)> GeneratorsAsync()
    {
        string pairs =
            string.Join(' ', await Generators.Zip(Generators.Of("abc"), Generators.Of(Enumerable.InfiniteSequence(1, 1))).ToListAsync());
        Leaf one = new(1);
        Leaf two = new(2);
        Leaf three = new(3);
        bool isSame = await Generators.SameFringeAsync(new Branch(one, new Branch(two, three)), new Branch(new Branch(one, two), three));

        return (pairs == "(a, 1) (b, 2) (c, 3)" && isSame,
            $"zip gave {pairs}, and two trees have {(isSame ? "the same fringe" : "different fringes")}");
    }

    public static async Task<(bool IsCorrect, string Summary)> EvaluatorAsync()
    {
        JoinChannel<Term, int> evaluate = new("Evaluate");
        JoinChannel<Term, string> show = new("Show");
        using IDisposable arithmetic = Joins.Attach(new Arithmetic(evaluate));
        using IDisposable algebra = Joins.Attach(new Algebra(evaluate, show));
        var term = new Product(new Sum(new Number(1), new Number(5)), new Number(7));

        string equation = $"{await show.CallAsync(term)} = {await evaluate.CallAsync(term)}";
        return (equation == "(1 + 5) * 7 = 42", $"two classes worked out {equation}");
    }

    public static async Task<(bool IsCorrect, string Summary)> AtomicAsync()
    {
        const int Tasks = 4;
        const int Total = Tasks * Demos.Rounds;
        VersionedCell<int> source = new(Total);
        VersionedCell<int> target = new(0);
        int attempts = 0;

        await Demos.RepeatAsync(Tasks, _ => Transaction.AtomicAsync(async transaction =>
        {
            await transaction.SetAsync(source, await transaction.GetAsync(source) - 1);
            await transaction.SetAsync(target, await transaction.GetAsync(target) + 1);
            return Interlocked.Increment(ref attempts);
        }));

        (int left, int moved) =
            await Transaction.AtomicAsync(async transaction => (await transaction.GetAsync(source), await transaction.GetAsync(target)));
        return ((left, moved) == (0, Total), $"{moved:N0} coins moved between two cells in {attempts:N0} attempts, and {left} stayed");
    }
}
