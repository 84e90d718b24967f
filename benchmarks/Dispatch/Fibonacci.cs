namespace JoinGen.Benchmarks;

/// <summary>fib(25), with every call queued to the thread pool. Run it again under <c>taskset -c 0</c> for the speed-up.</summary>
public partial class Fibonacci
{
    private const int N = 25;
    private const int Calls = 242_785;

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Joins()
    {
        var result = new TaskCompletionSource<int>();
        var root = new Sum(null, result);
        root.Part(0);
        root.Fib(N);
        return result.Task.Result;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int TaskRun() => Fib(N).Result;

    private static Task<int> Fib(int n) => Task.Run(async () =>
    {
        if (n < 2)
        {
            return n;
        }

        Task<int> left = Fib(n - 1);
        Task<int> right = Fib(n - 2);
        return await left + await right;
    });

    /// <summary>Adds two parts, and passes the sum up.</summary>
    private sealed partial class Sum(Sum? parent, TaskCompletionSource<int>? result = null)
    {
        [Join] public partial void Fib(int n);
        [Join] public partial void Part(int value);

        [When("Fib(< 2 and n)")]
        private void Leaf(int n) => Part(n);

        [When("Fib(n)")]
        private void Split(int n)
        {
            var sum = new Sum(this);
            sum.Fib(n - 1);
            sum.Fib(n - 2);
        }

        [When("Part(a) & Part(b)", Inline = true)]
        private void Add(int a, int b)
        {
            parent?.Part(a + b);
            result?.SetResult(a + b);
        }
    }
}
