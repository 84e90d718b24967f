using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Durable;

/// <summary>Proves that messages with different keys never meet: each rule matches on one key, and sends only that key.</summary>
internal sealed class Partitioning(BoundClass bound, string key)
{
    public IEnumerable<Diagnostic> Check(OwnCall[] calls)
    {
        Diagnostic[] ofChannels = [.. Enumerable.Range(0, bound.Channels.Count).Select(CheckChannel).OfType<Diagnostic>()];
        return ofChannels.Length > 0 ? ofChannels :
        [
            .. bound.Rules.Where(rule => rule.Model.Atoms is not [{ Size: null }] && !KeyVariables(rule.Model).Any()).Select(rule => Report(
                rule.Attribute.GetLocation(),
                $"The rule '{rule.Method.Name}' could match messages of different partitions. "
                + $"Give '{key}' the same variable in each atom, and do not collect it")),
            .. calls.Where(call => !SendsOwnKey(call)).Select(call => Report(
                call.Location,
                "This message may belong to another partition. "
                + $"Send it from a rule, with the rule's own unchanged variable for '{key}', or through a JoinClient")),
        ];
    }

    private static Diagnostic Report(Location location, string message) =>
        Diagnostic.Create(DurableAnalyzer.CrossesPartitions, location, message);

    /// <summary>Equal values of these types have equal text, in every process.</summary>
    private static bool HashesAlike(ITypeSymbol type) =>
        type.SpecialType is (>= SpecialType.System_Boolean and <= SpecialType.System_UInt64) or SpecialType.System_String
            || type.TypeKind == TypeKind.Enum
            || type.Is("System", "Guid");

    private static IEnumerable<string> VariablesOf(Pattern pattern) => pattern switch
    {
        VariablePattern variable => [variable.Name],
        AndPattern both => VariablesOf(both.Left).Concat(VariablesOf(both.Right)),
        _ => [],
    };

    private int KeyOf(int channel) => DurableBinder.KeyOf(bound.Model.Channels[channel], key);

    private Diagnostic? CheckChannel(int index)
    {
        IMethodSymbol method = bound.Channels[index];
        ITypeSymbol? first = bound.Channels
            .SelectMany(channel => channel.IsStatic ? [] : channel.Parameters)
            .FirstOrDefault(parameter => parameter.Name == key)?.Type;
        string? objection = bound.Model.Channels[index] switch
        {
            { IsStatic: true } => null,
            { IsState: true, Key: var own } when own != KeyOf(index) =>
                $"is a state channel, whose one message would be in one partition. Give it Key = nameof({key})",
            { HasLimit: true, Key: var own } when own != KeyOf(index) =>
                $"has a Limit, which no partition can count alone. Remove it, or give it Key = nameof({key})",
            _ when KeyOf(index) < 0 => $"has no parameter '{key}', so nothing picks its partition",
            _ when !HashesAlike(method.Parameters[KeyOf(index)].Type.Unwrapped()) =>
                $"cannot be partitioned by '{key}', which must be a whole number, a string, an enum or a Guid",
            _ when !bound.Types.AreSame(method.Parameters[KeyOf(index)].Type, first!) =>
                $"must give '{key}' the same type as the other channels do",
            _ => null,
        };
        return objection is null ? null : Report(method.Locations[0], $"The channel '{method.Name}' {objection}");
    }

    /// <summary>The variables that stand for the key in every atom.</summary>
    private IEnumerable<string> KeyVariables(Rule rule) => bound.Model.Channels[rule.Atoms[0].Channel].IsStatic ? [] : rule.Atoms
        .Select(atom => VariablesOf(atom.Arguments[KeyOf(atom.Channel)]))
        .Aggregate((common, own) => common.Intersect(own))
        .Where(name => !rule.VariableNamed(name).Collects);

    private bool SendsOwnKey(OwnCall call)
    {
        if (call.Invocation?.Arguments.FirstOrDefault(argument =>
            argument.Parameter?.Name == key)?.Value is not IParameterReferenceOperation { Parameter: var parameter } use)
        {
            return false;
        }

        BoundRule[] rules = [.. bound.Rules.Where(rule => SymbolEqualityComparer.Default.Equals(rule.Method, parameter.ContainingSymbol))];
        if (rules.Length == 0
            || !rules.All(rule => KeyVariables(rule.Model).Contains(parameter.Name))
            || use.Syntax.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } method)
        {
            return false;
        }

        DataFlowAnalysis? flow = method.Body is { } body
            ? use.SemanticModel.AnalyzeDataFlow(body)
            : use.SemanticModel.AnalyzeDataFlow(method.ExpressionBody!.Expression);
        return flow is { Succeeded: true } && !flow.WrittenInside.Contains(parameter, SymbolEqualityComparer.Default);
    }
}
