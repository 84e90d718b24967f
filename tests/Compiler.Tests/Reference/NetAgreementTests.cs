using System.Globalization;
using System.Reflection;
using CsCheck;
using Xunit.Abstractions;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Generated code and the reference model do the same on random objects that share open channels, and come and go.</summary>
/// <remarks>To search further, set <c>JOINGEN_REFERENCE_ROUNDS</c>: each round has its own fixed seed.</remarks>
public sealed class NetAgreementTests(ITestOutputHelper output)
{
    private const int ScriptsPerNet = 20;
    private const int EnoughOfEach = 5;

    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("JOINGEN_REFERENCE_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    private static readonly ClassShape[] Shapes =
    [
        ClassShape.OneAtomRules, ClassShape.Dataless, ClassShape.OneKey, ClassShape.OneKey, ClassShape.State, ClassShape.TypeTests, ClassShape.General,
        ClassShape.ReadsAndAbsences, ClassShape.ReadsAndAbsences, ClassShape.ReadsAndAbsences, ClassShape.Groups, ClassShape.Groups,
        ClassShape.KeyedStates, ClassShape.Borrowing, ClassShape.Ordered, ClassShape.Ordered, ClassShape.Comparisons,
    ];

    private static readonly string[] MustHappen =
    [
        Coverage.WokenByAttaching, Coverage.WokenByFiring, Coverage.Stranded, Coverage.TwoMembers, Coverage.Withdrawal, Coverage.Read, Coverage.Absence,
        Coverage.KeyedGroup, Coverage.Guard, Outcome.NotAttached, Coverage.BetweenObjects(1), Coverage.BetweenObjects(8), Coverage.BetweenObjects(9),
    ];

    [Fact]
    public async Task Attached_objects_fire_the_same_rules_on_the_same_messages()
    {
        var coverage = new Coverage();
        List<string> disagreements = [];
        for (int round = 0; round < Rounds; round++)
        {
            var dice = new Dice(new PCG(1, 0x9E3779B97F4A7C15 * (ulong)(round + 1)));
            JoinNet[] nets = [.. Shapes.Select((shape, i) => NewNet(dice, $"{shape}{i}", shape, (i + round) % 2 == 0 ? RunMode.Inline : RunMode.Scheduler))];
            Assembly assembly = await CompiledClasses.LoadAsync([.. nets.SelectMany(net => net.Classes)]);
            disagreements.AddRange(nets.Select(net => Disagreement(net, assembly, dice.Several(ScriptsPerNet, ScriptsPerNet, _ => dice.Script(net)), coverage)).OfType<string>());
        }

        output.WriteLine(coverage.ToString());
        Assert.True(disagreements.Count == 0, $"{disagreements.Count} nets disagree with the model.\n\n{string.Join("\n\n", disagreements.OrderBy(text => text.Length).Take(3))}");
        Assert.All(MustHappen, what => Assert.True(coverage[what] >= EnoughOfEach, $"Too little was exercised: {coverage}"));
    }

    /// <summary>The scripts of a net have no clock, and its logs no drops.</summary>
    private static JoinNet NewNet(Dice dice, string name, ClassShape shape, RunMode mode) => Enumerable.InfiniteSequence(0, 1)
        .Select(_ => dice.Net(name, shape, mode))
        .First(net => net.Whole.Delays.Length == 0 && net.Whole.Channels.All(channel => channel.FullMode is JoinFullMode.Throw or JoinFullMode.Wait));

    private static string? Disagreement(JoinNet net, Assembly assembly, Step[][] scripts, Coverage coverage)
    {
        string Expected(Step[] script, Coverage? counts = null) => Transcript.Of(new ModelNet(net, counts ?? new Coverage()), script);
        string Actual(Step[] script) => Transcript.Of(new CompiledNet(net, assembly), script);

        if (Array.Find(scripts, script => Expected(script, coverage) != Actual(script)) is not { } failing)
        {
            return null;
        }

        failing = Comparison.Shrink(failing, script => Expected(script) != Actual(script));
        return $"{net}\n\n--- The model:\n{Expected(failing)}\n\n--- The generated code:\n{Actual(failing)}";
    }
}
