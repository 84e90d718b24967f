using System.Globalization;
using System.Reflection;
using CsCheck;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Generated code and the reference model do the same on random classes and calls.</summary>
/// <remarks>To search further, set <c>JOINGEN_REFERENCE_ROUNDS</c>: each round has its own fixed seed.</remarks>
public sealed class AgreementTests(ITestOutputHelper output)
{
    private const int ClassesPerMode = 20;
    private const int ScriptsPerClass = 12;
    private const int EnoughOfEach = 10;

    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("JOINGEN_REFERENCE_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    public static TheoryData<ClassShape> Shapes => [.. Enum.GetValues<ClassShape>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Generated_code_fires_the_same_rules_on_the_same_messages(ClassShape shape)
    {
        var coverage = new Coverage();
        for (int round = 0; round < Rounds; round++)
        {
            // CsCheck seeds only a sample's first iteration, so each round is a sample of one.
            await Batches(shape).SampleAsync(
                batch => CompareAsync(batch, coverage), seed: Seed(shape, round).ToString(), iter: 1, threads: 1, print: _ => $"{shape}, round {round}");
        }

        output.WriteLine(coverage.ToString());
        string[] rare = [.. MustHappen(shape).Where(what => coverage[what] < EnoughOfEach)];
        Assert.True(coverage[Coverage.Firing] >= 1_000 && rare.Length == 0, $"Too little was exercised ({string.Join(", ", rare)}): {coverage}");
    }

    private static PCG Seed(ClassShape shape, int round) => new((uint)shape + 1, 0x9E3779B97F4A7C15 * (ulong)(round + 1));

    private static Gen<Case[]> Batches(ClassShape shape) => Dice.Gen<Case[]>(dice =>
    [
        .. from mode in Enum.GetValues<RunMode>()
           from i in Enumerable.Range(10, ClassesPerMode)
           let type = RandomClass.Create(dice, $"{shape}{mode}{i}", shape, mode)
           select new Case(type, dice.Several(ScriptsPerClass, ScriptsPerClass, _ => dice.Script(type))),
    ]);

    private static string[] MustHappen(ClassShape shape) => shape switch
    {
        ClassShape.OneAtomRules => [nameof(UnmatchedCallException), Coverage.Guard, .. Contests(0, 3, 4, 5, 6, 9)],
        ClassShape.Dataless => [Coverage.RepeatedChannel, Coverage.Withdrawal, Coverage.Atoms(4), .. Contests(0, 1, 8, 9)],
        ClassShape.OneKey => [Coverage.NullKey, Coverage.CompositeKey, Coverage.RepeatedChannel, Coverage.Withdrawal, .. Contests(1, 8, 9)],
        ClassShape.State => [Coverage.SimpleStateRule, nameof(ChannelFullException), Coverage.Withdrawal, Coverage.Guard, .. Contests(1, 4, 8)],
        ClassShape.TypeTests => [Coverage.WithinRule(7), Coverage.WithinRule(8), .. Contests(5, 7)],
        _ =>
        [
            Coverage.Guard, Coverage.NamedReply, Coverage.Withdrawal, Coverage.WithinRule(8), Coverage.WithinRule(Match.AtomOrderRow),
            .. Enumerable.Range(1, 4).Select(Coverage.Atoms), .. Contests(0, 1, 2, 3, 4, 9),
        ],
    };

    private static IEnumerable<string> Contests(params int[] rows) => rows.Select(Coverage.BetweenRules);

    private static async Task CompareAsync(Case[] batch, Coverage coverage)
    {
        Assembly assembly = await BuildAsync([.. batch.Select(item => item.Class)]);
        string[] disagreements =
        [
            .. from item in batch
               let comparison = new Comparison(item.Class, assembly.GetType(item.Class.Name, throwOnError: true)!)
               let script = item.Scripts.FirstOrDefault(script => !comparison.Agrees(script, coverage))
               where script is not null
               select comparison.Explain(script),
        ];
        Assert.True(
            disagreements.Length == 0,
            $"{disagreements.Length} of {batch.Length} classes disagree with the model.\n\n{string.Join("\n\n", disagreements.OrderBy(text => text.Length).Take(3))}");
    }

    private static async Task<Assembly> BuildAsync(JoinClass[] classes)
    {
        var project = new UserProject(UserProject.Compile()
            .AddReferences(MetadataReference.CreateFromFile(typeof(Shape).Assembly.Location))
            .AddSyntaxTrees(classes.Select(type => UserProject.Parse(CSharpText.Of(type), $"{type.Name}.cs"))));
        try
        {
            // Random rules are often unreachable or ambiguous: only errors count.
            Diagnostic[] errors = [.. (await project.AnalyzeAsync()).Where(diagnostic => diagnostic.Id.StartsWith("JG1", StringComparison.Ordinal))];
            Assert.True(errors.Length == 0, string.Join("\n", errors.Take(10)));
            return project.Load();
        }
        catch (XunitException refusal)
        {
            IEnumerable<JoinClass> named = classes.Where(type => refusal.Message.Contains(type.Name, StringComparison.Ordinal));
            throw FailException.ForFailure(string.Join("\n\n", [refusal.Message, .. named.Take(3).Select(CSharpText.Of)]));
        }
    }

    private sealed record Case(JoinClass Class, Step[][] Scripts);
}
