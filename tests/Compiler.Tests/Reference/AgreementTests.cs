using System.Globalization;
using System.Reflection;
using CsCheck;
using Xunit.Abstractions;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Generated code and the reference model do the same on random classes and calls.</summary>
/// <remarks>To search further, set <c>JOINGEN_REFERENCE_ROUNDS</c>: each round has its own fixed seed.</remarks>
public sealed class AgreementTests(ITestOutputHelper output)
{
    private const int FirstClasses = 12;
    private const int MostClasses = 200;
    private const int ScriptsPerClass = 12;
    private const int EnoughOfEach = 10;
    private const int EnoughClassesOfAPlan = 4;
    private const int EnoughFirings = 1_000;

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
            await Batches(shape, coverage).SampleAsync(
                batch => CompareAsync(batch), seed: Seed(shape, round).ToString(), iter: 1, threads: 1, print: _ => $"{shape}, round {round}");
        }

        output.WriteLine(coverage.ToString());
        string[] rare = [.. Rare(shape, coverage)];
        Assert.True(rare.Length == 0, $"Too little was exercised ({string.Join(", ", rare)}): {coverage}");
    }

    private static PCG Seed(ClassShape shape, int round) => new((uint)shape + 1, 0x9E3779B97F4A7C15 * (ulong)(round + 1));

    /// <summary>Compiling is most of the cost, so after the first few a class is kept only if it does something that is still rare.</summary>
    private static Gen<Case[]> Batches(ClassShape shape, Coverage coverage) => Dice.Gen<Case[]>(dice =>
    {
        List<Case> batch = [];
        for (int i = 0; i < FirstClasses || (i < MostClasses && Rare(shape, coverage).Any()); i++)
        {
            RunMode mode = i % 2 == 0 ? RunMode.Inline : RunMode.Scheduler;
            JoinClass type = RandomClass.Create(dice, $"{shape}{mode}{i:D3}", shape, mode);
            Step[][] scripts = dice.Several(ScriptsPerClass, ScriptsPerClass, _ => dice.Script(type));
            var own = new Coverage();
            string[] expected = [.. scripts.Select(script => Transcript.Of(new ModelObject(type, own), script))];
            if (own[Coverage.Firing] >= ScriptsPerClass)
            {
                Plan.Of(type, RarePlans(shape, coverage)).ForEach(plan => own.Add(plan.Name));
            }

            if (i < FirstClasses || Rare(shape, coverage).Any(what => own[what] > 0))
            {
                batch.Add(new Case(type, scripts, expected));
                coverage.Add(own);
            }
        }

        return [.. batch];
    });

    private static IEnumerable<string> Rare(ClassShape shape, Coverage coverage) =>
        MustHappen(shape).Where(what => coverage[what] < EnoughOfEach).Concat(coverage[Coverage.Firing] < EnoughFirings ? [Coverage.Firing] : [])
            .Concat(RarePlans(shape, coverage).Select(plan => plan.Name));

    private static IEnumerable<Plan> RarePlans(ClassShape shape, Coverage coverage) => MustBePlanned(shape).Where(plan => coverage[plan.Name] < EnoughClassesOfAPlan);

    private static Plan[] MustBePlanned(ClassShape shape) => shape switch
    {
        ClassShape.OneAtomRules => [Plan.Multimethod],
        ClassShape.Dataless => [Plan.Count],
        ClassShape.State => [Plan.FoldedBody],
        ClassShape.Ordered => [Plan.Heat, Plan.Heap, Plan.SortedByKeys],
        ClassShape.Comparisons => [Plan.StopIfBeaten, Plan.EarlyUserCode],
        ClassShape.OrderedKeys => [Plan.OrderedReadyKeys],
        ClassShape.Bounds => [Plan.Seek],
        ClassShape.KeyedStates => [Plan.FoldedBody],
        ClassShape.General => [Plan.Fifo],
        ClassShape.TypeTests or ClassShape.Timeouts => [Plan.Sorted],
        ClassShape.Batches => [Plan.Cut, Plan.TimedCut],
        ClassShape.ReadsAndAbsences or ClassShape.Groups => [Plan.Contested],
        ClassShape.TrivialRules => [Plan.TrivialRule, Plan.GuardOnArrival],
        ClassShape.PartialKey => [Plan.OldestReadyKey, Plan.EachReadyKey],
        ClassShape.PartialKeyWithAgenda => [Plan.OldestReadyKeyOnAgenda, Plan.EachReadyKeyOnAgenda],
        _ => [],
    };

    private static string[] MustHappen(ClassShape shape) => shape switch
    {
        ClassShape.OneAtomRules => [nameof(UnmatchedCallException), Coverage.Guard, .. Contests(0, 3, 4, 5, 6, 9)],
        ClassShape.Dataless => [Coverage.RepeatedChannel, Coverage.Withdrawal, Coverage.Atoms(4), .. Contests(0, 1, 8, 9)],
        ClassShape.OneKey => [Coverage.NullKey, Coverage.CompositeKey, Coverage.RepeatedChannel, Coverage.Withdrawal, .. Contests(1, 8, 9)],
        ClassShape.State => [Coverage.SimpleStateRule, nameof(ChannelFullException), Coverage.Withdrawal, Coverage.Guard, .. Contests(1, 4, 8)],
        ClassShape.TypeTests => [Coverage.WithinRule(7), Coverage.WithinRule(8), .. Contests(5, 7)],
        ClassShape.ReadsAndAbsences =>
        [
            Coverage.Read, Coverage.Absence, Coverage.WokenByFiring, Coverage.WokenByWithdrawal, Coverage.RepeatedChannel, Coverage.AcceptedAtLimit,
            nameof(ChannelFullException), Coverage.WithinRule(Match.AtomOrderRow), .. Contests(1, 8),
        ],
        ClassShape.Groups =>
        [
            Coverage.KeyedGroup, Coverage.EmptyGroup, Coverage.ReadGroup, Coverage.SizeFromMember, Coverage.GuardOverList, Coverage.GroupReply,
            Coverage.RepeatedChannel, Coverage.AcceptedAtLimit, .. Contests(1, 8),
        ],
        ClassShape.Timeouts =>
        [
            Coverage.WokenByTimer, Coverage.JumpOverDeadlines, Coverage.TimedRead, Coverage.TimedGroup, Coverage.TimedState, Coverage.Withdrawal,
            Coverage.WithinRule(8), .. Contests(4, 8),
        ],
        ClassShape.Everything =>
        [
            Coverage.Read, Coverage.CountedAbsence, Coverage.TimedAbsence, Coverage.TimedGroup, Coverage.KeyedGroup, Coverage.EmptyGroup,
            Coverage.WokenByTimer, Coverage.WokenByFiring, Coverage.AcceptedAtLimit,
        ],
        ClassShape.OneWayOnOneKey or ClassShape.PartialKey or ClassShape.PartialKeyWithAgenda => [Coverage.RepeatedChannel, Coverage.Guard, .. Contests(8)],
        ClassShape.Batches => [Coverage.TimedGroup, Coverage.EmptyGroup, Coverage.WokenByTimer, Coverage.JumpOverDeadlines],
        ClassShape.KeyedStates => [Coverage.KeyedState, Coverage.Claim, Coverage.EqualClaims, Coverage.Kept, Coverage.WokenByEnd, Coverage.TimedState, nameof(ChannelFullException)],
        ClassShape.Borrowing => [Coverage.Borrow, Coverage.BorrowedGroup, Coverage.Claim, Coverage.Kept, Coverage.WokenByEnd, Coverage.WokenByTimer, nameof(ChannelFullException)],
        ClassShape.FullChannels =>
        [
            nameof(JoinFullMode.DropOldest), nameof(JoinFullMode.DropWrite), Coverage.SenderAccepted, Coverage.SenderWithdrawn, Coverage.KeyedLimit,
            Coverage.AcceptedAtLimit, Coverage.Borrow,
        ],
        ClassShape.Ordered => [Coverage.Order, Coverage.OrderAndGuard, Coverage.Oldest, Coverage.Borrow, Coverage.WokenByTimer, Coverage.RepeatedChannel, .. Contests(8)],
        ClassShape.OrderedKeys => [Coverage.Order, Coverage.Oldest, Coverage.Borrow, Coverage.WokenByTimer, Coverage.WithinRule(8)],
        ClassShape.Bounds => [Coverage.OrderAndGuard, Coverage.RepeatedChannel, Coverage.Atoms(3)],
        ClassShape.Comparisons => [Coverage.Guard, Coverage.Atoms(3), Coverage.RepeatedChannel, Coverage.WithinRule(8)],
        ClassShape.Durations => [Coverage.OwnDelay, Coverage.StaticDelay, Coverage.Chain, Coverage.WokenByTimer, Coverage.JumpOverDeadlines, Coverage.Withdrawal],
        ClassShape.CallerTokens => [Coverage.StoppedOnToken, Coverage.StatePutBack, Coverage.Borrow, Coverage.Withdrawal],
        ClassShape.TrivialRules => [Coverage.Withdrawal, Coverage.Guard, .. Contests(8)],
        _ =>
        [
            Coverage.Guard, Coverage.NamedReply, Coverage.Withdrawal, Coverage.WithinRule(8), Coverage.WithinRule(Match.AtomOrderRow),
            .. Enumerable.Range(1, 4).Select(Coverage.Atoms), .. Contests(0, 1, 2, 3, 4, 9),
        ],
    };

    private static IEnumerable<string> Contests(params int[] rows) => rows.Select(Coverage.BetweenRules);

    private static async Task CompareAsync(Case[] batch)
    {
        Assembly assembly = await CompiledClasses.LoadAsync([.. batch.Select(item => item.Class)]);
        string[] disagreements =
        [
            .. from item in batch
               let comparison = new Comparison(item.Class, assembly.GetType(item.Class.Name, throwOnError: true)!)
               let script = item.Scripts.Where((script, i) => comparison.Actual(script) != item.Expected[i]).FirstOrDefault()
               where script is not null
               select comparison.Explain(script),
        ];
        Assert.True(
            disagreements.Length == 0,
            $"{disagreements.Length} of {batch.Length} classes disagree with the model.\n\n{string.Join("\n\n", disagreements.OrderBy(text => text.Length).Take(3))}");
    }

    private sealed record Case(JoinClass Class, Step[][] Scripts, string[] Expected);
}
