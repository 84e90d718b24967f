using System.Diagnostics;
using System.Reflection;

namespace JoinGen.Benchmarks;

/// <summary>
/// Runs the contestants of a workload in short turns, one after the other, and gives the median of the ratios of each round.
/// On a machine whose speed changes from second to second, that is steadier than running each for a while in its own process.
/// </summary>
internal static class Turns
{
    private const int Rounds = 21;

    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(700);
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(30);

    /// <param name="names">Classes of benchmarks, or namespaces.</param>
    public static void Print(string[] names)
    {
        Console.WriteLine("| Workload | Benchmark | ns | Bytes | Over the fastest peer |");
        Console.WriteLine("|---|---|--:|--:|--:|");
        foreach (string name in names)
        {
            Type[] workloads = [.. typeof(Turns).Assembly.GetExportedTypes().Where(type => IsNamed(type, name) && Contestants(type).Any())];
            if (workloads.Length == 0)
            {
                throw new ArgumentException($"There is no benchmark class or namespace called {name}.", nameof(names));
            }

            Array.ForEach(workloads, Print);
        }
    }

    private static bool IsNamed(Type type, string name) =>
        type.Name == name || type.Namespace!.EndsWith($".{name}", StringComparison.Ordinal);

    private static IEnumerable<MethodInfo> Contestants(Type workload) =>
        workload.GetMethods().Where(method => method.IsDefined(typeof(BenchmarkAttribute)));

    private static void Print(Type workload)
    {
        PropertyInfo? parameter = workload.GetProperties().SingleOrDefault(property => property.IsDefined(typeof(ParamsAttribute)));
        foreach (object? value in parameter?.GetCustomAttribute<ParamsAttribute>()!.Values ?? [null])
        {
            Contestant[] all = [.. Contestants(workload).Select(method => new Contestant(method, Create(workload, parameter, value)))];
            Array.ForEach(all, contestant => contestant.Run(WarmUp));
            if (all.DistinctBy(contestant => contestant.Result).Count() > 1)
            {
                throw new InvalidOperationException(
                    $"The contestants of {workload.Name} disagree: {string.Join(", ", all.Select(contestant => contestant.Result))}.");
            }

            Reading[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(all, contestant => contestant.Run(Turn)))];
            int[] peers = [.. Enumerable.Range(0, all.Length).Where(i => Ratios.IsPeer(all[i].Name))];
            int? fastest = peers.Length == 0 ? null : peers.MinBy(peer => Median(rounds, round => round[peer].Nanoseconds));
            foreach ((int i, Contestant contestant) in all.Index())
            {
                double time = Median(rounds, round => round[i].Nanoseconds);
                double bytes = Median(rounds, round => round[i].Bytes);
                double? ratio = fastest is int peer ? Median(rounds, round => round[i].Nanoseconds / round[peer].Nanoseconds) : null;
                Console.WriteLine($"| {$"{workload.Name} {value}".TrimEnd()} | {contestant.Name} | {time:N1} | {bytes:N0} | {ratio:N2} |");
            }
        }
    }

    private static object Create(Type workload, PropertyInfo? parameter, object? value)
    {
        object instance = Activator.CreateInstance(workload)!;
        parameter?.SetValue(instance, value);
        workload.GetMethods().SingleOrDefault(method => method.IsDefined(typeof(GlobalSetupAttribute)))?.Invoke(instance, null);
        return instance;
    }

    private static double Median(Reading[][] rounds, Func<Reading[], double> read) =>
        rounds.Select(read).Order().ElementAt(rounds.Length / 2);

    private readonly record struct Reading(double Nanoseconds, double Bytes);

    private sealed class Contestant(MethodInfo method, object instance)
    {
        private readonly int operations = method.GetCustomAttribute<BenchmarkAttribute>()!.OperationsPerInvoke;

        public string Name => method.Name;

        public object? Result { get; private set; }

        public Reading Run(TimeSpan atLeast)
        {
            long bytes = GC.GetTotalAllocatedBytes(precise: true);
            long start = Stopwatch.GetTimestamp();
            double done = 0;
            do
            {
                Result = method.Invoke(instance, null);
                done += operations;
            }
            while (Stopwatch.GetElapsedTime(start) < atLeast);

            return new Reading(
                Stopwatch.GetElapsedTime(start).TotalNanoseconds / done,
                (GC.GetTotalAllocatedBytes(precise: true) - bytes) / done);
        }
    }
}
