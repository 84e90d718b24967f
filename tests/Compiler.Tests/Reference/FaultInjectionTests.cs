using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using CsCheck;
using JoinGen.Compiler.Tests.Support;
using Xunit.Sdk;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>
/// Whatever throws, and whenever an object is closed or drained: each accepted message is accounted for exactly once, every
/// caller has ended, and every lock is free.
/// </summary>
/// <remarks>The seeds fix the classes, the scripts and the dice of the saboteur. Rules on the pool still race for those dice.</remarks>
public sealed class FaultInjectionTests
{
    private const int RunsOfAClass = 24;

    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("JOINGEN_REFERENCE_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    [Fact]
    public async Task Nothing_is_lost_and_nobody_hangs()
    {
        ConcurrentDictionary<Point, int> tally = new();
        int firings = 0, faulted = 0, runs = 0;
        for (int round = 0; round < Rounds; round++)
        {
            var dice = new Dice(new PCG(15, 0x9E3779B97F4A7C15 * (ulong)(round + 1)));
            (JoinClass Class, string Text)[] classes = [.. Enum.GetValues<ClassShape>().SelectMany(shape => Classes(dice, shape))];
            Assembly assembly = new UserProject(CompiledClasses.Source([.. classes.Select(item => item.Text)])).Load();
            foreach ((JoinClass type, string text) in classes)
            {
                for (int i = 0; i < RunsOfAClass; i++, runs++)
                {
                    using var run = new SabotagedRun(type, assembly.GetType(type.Name, throwOnError: true)!, seed: runs, tally);
                    await PlayAsync(run, dice.Script(type), text);
                    firings += run.Firings;
                    faulted += run.HasFaulted ? 1 : 0;
                }
            }
        }

        Assert.All(Enum.GetValues<Point>(), point => Assert.True(tally.GetValueOrDefault(point) >= 5, $"{point} threw too seldom."));
        Assert.InRange(faulted, runs / 50, runs / 2);
        Assert.True(firings > 2 * runs, $"Only {firings} messages were taken in {runs} runs.");
    }

    /// <summary>Rules run inline, on the pool, on a scheduler, and on open channels.</summary>
    private static IEnumerable<(JoinClass, string)> Classes(Dice dice, ClassShape shape)
    {
        yield return Printed(RandomClass.Create(dice, $"{shape}Inline", shape, RunMode.Inline), isInline: true);
        yield return Printed(RandomClass.Create(dice, $"{shape}Pool", shape, RunMode.Inline), isInline: false);
        yield return Printed(RandomClass.Create(dice, $"{shape}Scheduler", shape, RunMode.Scheduler), isInline: false);
        yield return Printed(RandomClass.CreateFamily(dice, $"{shape}Open", shape, RunMode.Inline)[0], isInline: dice.Percent(50));

        static (JoinClass, string) Printed(JoinClass type, bool isInline) => (type, new SabotagedText(type, isInline).ToString());
    }

    private static async Task PlayAsync(SabotagedRun run, Step[] script, string text)
    {
        try
        {
            await Task.Factory.StartNew(() => run.Play(script), default, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(TimeSpan.FromMinutes(2));
        }
        catch (Exception exception)
        {
            throw FailException.ForFailure($"{exception}\n\n{text}\n\n{string.Join("\n", script.AsEnumerable())}");
        }
    }
}
