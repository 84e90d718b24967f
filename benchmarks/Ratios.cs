using BenchmarkDotNet.Reports;

namespace JoinGen.Benchmarks;

/// <summary>
/// Prints each benchmark's time over that of the fastest peer in its class. Ours are named Joins, and floors are no peers.
/// </summary>
internal static class Ratios
{
    public static void Print(IEnumerable<Summary> summaries)
    {
        Console.WriteLine();
        Console.WriteLine("| Workload | Benchmark | ns | Bytes | Over the fastest peer |");
        Console.WriteLine("|---|---|--:|--:|--:|");
        foreach (IGrouping<string, BenchmarkReport> workload in summaries
            .SelectMany(summary => summary.Reports)
            .Where(report => report.ResultStatistics is not null)
            .GroupBy(report => $"{report.BenchmarkCase.Descriptor.Type.Name} {report.BenchmarkCase.Parameters.DisplayInfo}".TrimEnd()))
        {
            double? fastest = workload.Where(report => IsPeer(Name(report))).Min(report => (double?)report.ResultStatistics!.Median);
            foreach (BenchmarkReport report in workload)
            {
                double time = report.ResultStatistics!.Median;
                Console.WriteLine($"| {workload.Key} | {Name(report)} | {time:N1} | "
                    + $"{report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase):N0} | {time / fastest:N2} |");
            }
        }
    }

    public static bool IsPeer(string name) =>
        !name.StartsWith("Joins", StringComparison.Ordinal) && !name.StartsWith("Floor", StringComparison.Ordinal);

    private static string Name(BenchmarkReport report) => report.BenchmarkCase.Descriptor.WorkloadMethod.Name;
}
