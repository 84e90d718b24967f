using System.Reflection;
using CsCheck;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Where no suggestion says that a rule searches, the candidates that a call tries do not grow with the backlog.</summary>
public sealed class BacklogTests
{
    private const int ClassesPerShape = 6;
    private const int SmallBacklog = 40;

    [Fact]
    public async Task Ten_times_the_backlog_costs_a_call_at_most_twice_the_candidates()
    {
        var dice = new Dice(new PCG(18, 0x9E3779B97F4A7C15));
        JoinClass[] all =
        [
            .. from shape in Enum.GetValues<ClassShape>()
               from i in Enumerable.Range(0, ClassesPerShape)
               select RandomClass.Create(dice, $"{shape}{i}", shape, RunMode.Scheduler),
        ];
        Diagnostic[] diagnostics = [.. await CompiledClasses.Source(all).WithAnalyzers(UserProject.Analyzers).GetAnalyzerDiagnosticsAsync()];
        HashSet<string> searching = [.. diagnostics.Where(diagnostic => diagnostic.Id == "JG2011").Select(diagnostic => diagnostic.Location.SourceTree!.FilePath)];
        JoinClass[] classes = Array.FindAll(all, type => !searching.Contains($"{type.Name}.cs"));
        Assert.InRange(classes.Length, all.Length / 4, all.Length * 9 / 10);

        Assembly assembly = TryCounter.Load(CompiledClasses.Source(classes));
        double[] large = Array.ConvertAll(classes, type => TriesForEachCall(assembly, type, 10 * SmallBacklog));

        Assert.True(large.Count(tries => tries > 0.1) > classes.Length / 4, "Too few classes tried anything.");
        Assert.All(classes.Index(), item =>
        {
            double small = TriesForEachCall(assembly, item.Item, SmallBacklog);
            Assert.True(large[item.Index] <= (2 * small) + 2, $"{small:F1} tries for each call, and then {large[item.Index]:F1}:\n{CSharpText.Of(item.Item)}");
        });
    }

    /// <summary>Fills one channel after the other, so that each meets a backlog of those before, and then lets all deadlines come at once.</summary>
    private static double TriesForEachCall(Assembly assembly, JoinClass type, int backlog)
    {
        FieldInfo tries = assembly.GetType("Tally")!.GetField("Tries")!;
        tries.SetValue(null, 0L);
        var dice = new Dice(new PCG(1, 1));
        var subject = new CompiledObject(assembly.GetType(type.Name)!);
        foreach (Channel channel in type.Channels)
        {
            for (int call = 0; call < (channel is { Kind: ChannelKind.State, IsKeyed: false } ? 1 : backlog); call++)
            {
                subject.Call(channel, [.. channel.Parameters.Select(part => part == typeof(int) && dice.Percent(50) ? call : dice.Value(part))], default);
                RunRules();
            }
        }

        subject.Advance(TimeSpan.FromSeconds(3));
        RunRules();
        return (long)tries.GetValue(null)! / (double)(backlog * type.Channels.Length);

        void RunRules()
        {
            while (subject.RunScheduledRule())
            {
            }
        }
    }
}
