using System.Diagnostics;
using System.Globalization;
using JoinGen.Testing;
using Microsoft.Coyote;
using Microsoft.Coyote.SystematicTesting;
using PlantedBugs;

// Writes a line for each bug: its name, for how many seeds it was found, and the median milliseconds of a search.
const int Seeds = 9;
const int WarmUpSeconds = 10;
const int MostSchedules = 2_000;

if (args is not [("explorer" or "coyote") and var checker, var output])
{
    Console.Error.WriteLine("Start this with the script 'run' beside it.");
    return 2;
}

Func<Func<Task>, int, bool> finds = checker == "explorer" ? ExplorerFinds : CoyoteFinds;

// One pass is over before the JIT has optimized either checker.
for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < WarmUpSeconds;)
{
    Array.ForEach(Bugs.All, bug => finds(bug.Run, 0));
}

List<string> lines = [];
foreach ((string name, Func<Task> bug) in Bugs.All)
{
    List<double> times = [];
    int found = 0;
    for (int seed = 1; seed <= Seeds; seed++)
    {
        long start = Stopwatch.GetTimestamp();
        found += finds(bug, seed) ? 1 : 0;
        times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
    }

    lines.Add(string.Create(CultureInfo.InvariantCulture, $"{name}\t{found} of {Seeds}\t{times.Order().ElementAt(Seeds / 2)}"));
}

File.WriteAllLines(output, lines);
return 0;

static bool ExplorerFinds(Func<Task> bug, int seed) =>
    Explorer.Explore(
        _ => bug(),
        new ExplorerOptions { Seed = seed, MaxSchedules = MostSchedules }).Failure?.Kind is FailureKind.Exception or FailureKind.Deadlock;

static bool CoyoteFinds(Func<Task> bug, int seed)
{
    Configuration configuration =
        Configuration.Create().WithTestingIterations(MostSchedules).WithRandomGeneratorSeed((uint)seed).WithTelemetryEnabled(false);
    using TestingEngine engine = TestingEngine.Create(configuration, bug);
    engine.Run();
    return engine.TestReport.NumOfFoundBugs > 0;
}
