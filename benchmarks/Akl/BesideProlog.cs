using System.Diagnostics;
using System.Globalization;
using JoinGen.Coordination;
using JoinGen.Coordination.Akl;

namespace JoinGen.Benchmarks;

/// <summary>The same work in AKL and in SWI-Prolog, neither counting its start-up; then the memory of a long stream.</summary>
internal static class BesideProlog
{
    private const int Runs = 7;

    public static void Print()
    {
        var program = AklProgram.Load(PathOf("work.akl"));
        Console.WriteLine("| Work | Result | AKL, s | SWI-Prolog, s | Ratio |");
        Console.WriteLine("|---|---|--:|--:|--:|");
        foreach (string work in (string[])["reversal", "queens"])
        {
            // In turns, so that a slow spell of the machine meets both.
            ((double, string) Ours, (double, string) Theirs)[] runs =
                [.. Enumerable.Range(0, Runs).Select(_ => (InAkl(program, work), InProlog(work)))];
            (double Seconds, string Result) ours = runs.Min(run => run.Ours);
            (double Seconds, string Result) theirs = runs.Min(run => run.Theirs);
            string result = ours.Result == theirs.Result
                ? ours.Result
                : throw new InvalidOperationException($"{work} gives {ours.Result} in AKL and {theirs.Result} in Prolog.");
            Console.WriteLine($"| {work} | {result} | {ours.Seconds:N2} | {theirs.Seconds:N2} | {ours.Seconds / theirs.Seconds:N2} |");
        }

        foreach (Term count in program
            .StreamAsync("drain(In, 0, Out)", AsyncEnumerable.Range(0, 10_000_000).Select(item => Term.Number(item)))
            .ToBlockingEnumerable())
        {
            if (count.NumberValue is 100_000 or 9_999_999)
            {
                Console.WriteLine($"After {count.NumberValue:N0} items of a stream, the heap has "
                    + $"{GC.GetTotalMemory(forceFullCollection: true):N0} bytes.");
            }
        }
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Akl", file);

    private static (double, string) InAkl(AklProgram program, string work)
    {
        var clock = Stopwatch.StartNew();
        Term result = program.Solve($"{work}(Result)").Single().Values["Result"];
        return (clock.Elapsed.TotalSeconds, result.ToString());
    }

    private static (double, string) InProlog(string work)
    {
        string goal = $"get_time(Start), {work}(Result), get_time(End), Time is End - Start, format('~f ~w', [Time, Result])";
        using Process prolog = Process.Start(
            new ProcessStartInfo("swipl", ["-O", "-g", goal, "-t", "halt", PathOf("work.pl")]) { RedirectStandardOutput = true })!;
        string[] words = prolog.StandardOutput.ReadToEnd().Split(' ');
        return (double.Parse(words[0], CultureInfo.InvariantCulture), words[1].Trim());
    }
}
