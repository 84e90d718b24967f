namespace JoinGen.Benchmarks.Everyday;

/// <summary>A value is left under a key and then taken, by a class with one more kind of atom, and by the same class without.</summary>
public partial class HandOff
{
    private const int Keys = 10_000;

    private readonly Plain plain = new();
    private readonly Timed timed = new();
    private readonly TimedByMember timedByMember = new(TimeSpan.FromMinutes(1));
    private readonly Reading reading = new();
    private readonly Absent absent = new();
    private readonly Grouped grouped = new();

    public HandOff() => reading.Rate(2);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long Without() => Run(plain.Put, plain.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithATimeout() => Run(timed.Put, timed.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithATimeoutFromAMember() => Run(timedByMember.Put, timedByMember.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithARead() => Run(reading.Put, reading.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithAnAbsence() => Run(absent.Put, absent.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithAGroup() => Run(grouped.Put, grouped.Take);

    internal static long Run(Action<int, int> put, Func<int, ValueTask<int>> take)
    {
        return RunAsync().Result;

        async Task<long> RunAsync()
        {
            long sum = 0;
            for (int key = 0; key < Keys; key++)
            {
                put(key, key);
                sum += await take(key);
            }

            return sum;
        }
    }

    internal sealed partial class Plain
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial ValueTask<int> Take(int key);

        [When("Put(key, value) & Take(key)")] private static int Pass(int value) => checked(value * 2);
    }

    private sealed partial class Timed
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial ValueTask<int> Take(int key);

        [When("Put(key, value) & Take(key)")] private static int Pass(int value) => checked(value * 2);
        [When("Put(key, _) after 1m")] private static void Expire(int key) => Console.WriteLine(key);
    }

    private sealed partial class TimedByMember(TimeSpan patience)
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial ValueTask<int> Take(int key);

        [When("Put(key, value) & Take(key)")] private static int Pass(int value) => checked(value * 2);
        [When("Put(key, _) after this.patience")] private static void Expire(int key) => Console.WriteLine(key);
    }

    private sealed partial class Reading
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial void Rate(int rate);
        [Join] public partial ValueTask<int> Take(int key);

        [When("Put(key, value) & Take(key) & ?Rate(rate)")] private static int Pass(int value, int rate) => checked(value * rate);
    }

    private sealed partial class Absent
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial void Blocked(int key);
        [Join] public partial ValueTask<int> Take(int key);

        [When("Put(key, value) & Take(key) & !Blocked(key)")] private static int Pass(int value) => checked(value * 2);
    }

    private sealed partial class Grouped
    {
        [Join] public partial void Put(int key, int value);
        [Join] public partial ValueTask<int> Take(int key);
        [Join] public partial ValueTask<int> TakeAll(int key);

        [When("Put(key, value) & Take(key)")] private static int Pass(int value) => checked(value * 2);
        [When("Put(key, values){1,} & TakeAll(key)")] private static int Sum(IReadOnlyList<int> values) => values.Sum();
    }
}
