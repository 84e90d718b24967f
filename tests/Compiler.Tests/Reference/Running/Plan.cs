using System.Text.RegularExpressions;
using JoinGen.Compiler.Tests.Support;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>One of the generator's ways to match, known by the text that it leaves.</summary>
/// <param name="Name">Its name in a <see cref="Coverage"/>.</param>
/// <param name="IsIn">Whether a class with the given generated code has it.</param>
internal sealed record Plan(string Name, Func<JoinClass, string, bool> IsIn)
{
    private const string OldestKey = @"if \(\w+Ready\d*\.Count > 0\)";
    private const string EachKey = @"for \(.* < \w+Ready\d*\.Count;";

    public static readonly Plan Count = Marked("count", "a count will do");
    public static readonly Plan Fifo = Marked("ring buffer", "Fifo<");
    public static readonly Plan Contested = Marked("contested arrival", "the agenda must choose");
    public static readonly Plan Cut = Marked("group cut from a queue", ".RemoveFirst(");
    public static readonly Plan TimedCut = Marked("timed group cut from a queue", "QueueDeadlines");
    public static readonly Plan Sorted = Marked("sorted index", "SortedLines<");
    public static readonly Plan SortedByKeys = Marked("index sorted by the keys of an order", "The place of a message");
    public static readonly Plan Heap = Marked("heap", "SortedHeap<");
    public static readonly Plan Heat = Marked("heat of an ordered rule", "OfferWinnerOf");
    public static readonly Plan StopIfBeaten = Marked("search that stops when it is beaten", "MayWin");
    public static readonly Plan Seek = Marked("seek in a sorted line", ".RootAbove(");
    public static readonly Plan EarlyUserCode = Marked("part of a guard tried early", "_mayPass");
    public static readonly Plan OrderedReadyKeys = Marked("ready keys in order", "ReadyPlace");
    public static readonly Plan GuardOnArrival = Marked("guard on arrival", "its part of the guard");
    public static readonly Plan OldestReadyKey = InGroup("oldest ready key", "JoinGroup", OldestKey);
    public static readonly Plan EachReadyKey = InGroup("each ready key", "JoinGroup", EachKey);
    public static readonly Plan OldestReadyKeyOnAgenda = InGroup("oldest ready key on an agenda", "AgendaGroup", OldestKey);
    public static readonly Plan EachReadyKeyOnAgenda = InGroup("each ready key on an agenda", "AgendaGroup", EachKey);

    // A scheduler turns off the short cuts of these three, so a class that has one does not count.
    public static readonly Plan FoldedBody = Unscheduled("folded body", (_, code) => code.Contains("is done right here", StringComparison.Ordinal));
    public static readonly Plan Multimethod = Unscheduled("multimethod", (_, code) => code.Contains("Watched(", StringComparison.Ordinal));
    public static readonly Plan TrivialRule = Unscheduled("trivial rule", (type, _) => HasTrivialRule(type));

    /// <summary>Those of the wanted plans that the class gets.</summary>
    public static List<Plan> Of(JoinClass type, IEnumerable<Plan> wanted)
    {
        var code = new Lazy<string>(() => Generate(type));
        return [.. wanted.Where(plan => plan.IsIn(type, code.Value))];
    }

    private static string Generate(JoinClass type) => new UserProject(CompiledClasses.Source(type)).GeneratedCode;

    private static Plan Marked(string name, string mark) => new($"plan: {name}", (_, code) => code.Contains(mark, StringComparison.Ordinal));

    private static Plan Unscheduled(string name, Func<JoinClass, string, bool> isIn) => new($"plan: {name}", (type, code) => type.Mode == RunMode.Inline && isIn(type, code));

    private static Plan InGroup(string name, string baseType, string search) => new(
        $"plan: {name}",
        (_, code) => code.Split(" class ").Any(group => group.Contains($": {baseType}(", StringComparison.Ordinal) && Regex.IsMatch(group, search)));

    // Without its Inline setting, a rule is marked inline only if the generator finds it trivial.
    private static bool HasTrivialRule(JoinClass type) =>
        Array.FindAll(type.Rules, rule => !rule.Logs && rule.Atoms.Any(atom => atom is { ReplyName: null, Answer: Expression.Variable })) is [_, ..] rules
        && Generate(type with { Rules = rules, Mode = RunMode.Scheduler }).Contains("isInline: true", StringComparison.Ordinal);
}
