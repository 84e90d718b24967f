using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Expressions that several emitters write.</summary>
internal static class Calls
{
    public const string Tasks = "global::System.Threading.Tasks.";
    public const string Token = "global::System.Threading.CancellationToken";
    public const string Durable = "global::JoinGen.Orleans.CompilerServices.";
    public const string Exception = "global::System.Exception";

    private static readonly (string Name, long Ticks)[] Units =
    [
        ("Hours", TimeSpan.TicksPerHour),
        ("Minutes", TimeSpan.TicksPerMinute),
        ("Seconds", TimeSpan.TicksPerSecond),
        ("Milliseconds", TimeSpan.TicksPerMillisecond),
    ];

    public static string Equality(TypeName type, Value left, Value right) =>
        $"global::System.Collections.Generic.EqualityComparer<{type.Identity}>.Default.Equals({left.As(type)}, {right.As(type)})";

    public static string Guard(ClassPlan plan, RulePlan rule, Func<Parameter, string> read) =>
        $"{(rule.IsStatic ? plan.Model.Shell.Code : "owner")}.{rule.GuardMethod}({List(rule.Model.Guard!.Variables.Select(read))})";

    public static string GuardPart(ClassPlan plan, RulePlan rule, Conjunct part, Func<Parameter, string> read) =>
        $"{(rule.IsStatic ? plan.Model.Shell.Code : "owner")}.{rule.PartMethods[part]}({List(part.Alone!.Code.Variables.Select(read))})";

    /// <summary>Calls the rule's method.</summary>
    /// <param name="plan">The class.</param>
    /// <param name="rule">The rule.</param>
    /// <param name="core">The object's core.</param>
    /// <param name="read">The value of a variable or of a reply.</param>
    public static string Rule(ClassPlan plan, RulePlan rule, string core, Func<RuleParameter, string> read)
    {
        RuleMethod method = rule.Model.Method;
        IEnumerable<string> arguments =
            method.Parameters.Select(parameter => parameter.Role == ParameterRole.ClosingToken ? $"{core}.ClosingToken" : read(parameter));
        return $"{(method.IsStatic ? plan.Model.Shell.Code : "owner")}.{Symbols.Escape(method.Name)}({string.Join(", ", arguments)})";
    }

    /// <summary>Gathers a variable from each message of a group.</summary>
    public static string Collect(AtomPlan group, string variable, TypeName list, string source, string message) =>
        $"({list.Code})[.. global::System.Linq.Enumerable.Select({source}, _item => {group.Values[variable].In(message).Code})]";

    /// <summary>A constant duration, in the largest unit that it is a whole number of.</summary>
    public static string Duration(long ticks)
    {
        (string Name, long Ticks) unit = Array.Find(Units, unit => ticks > 0 && ticks % unit.Ticks == 0);
        return unit.Name is null
            ? $"new global::System.TimeSpan(ticks: {ticks})"
            : $"global::System.TimeSpan.From{unit.Name}({ticks / unit.Ticks})";
    }

    public static string MethodImpl(string option) =>
        $"[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.{option})]";

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    public static string? All(IEnumerable<string?> conditions) =>
        string.Join(" && ", conditions.OfType<string>()) is { Length: > 0 } all ? all : null;

    /// <summary>Null if there is nothing to choose from.</summary>
    public static string? Any(IEnumerable<string?> conditions) => conditions.OfType<string>().Distinct().ToArray() switch
    {
        [] => null,
        [var only] => only,
        var several => $"({string.Join(" || ", several)})",
    };
}
