using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2005: a rule that gets a reply uses it once, or passes it on.</summary>
internal static class ReplyUses
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        foreach (BoundRule rule in flow.Bound.Rules)
        {
            foreach (IParameterSymbol reply in rule.Method.Parameters.Where(parameter => IsOwed(rule.Model, parameter)))
            {
                foreach (Witness witness in flow.GraphOf(rule) is { } graph
                    ? Witness.Find(flow, rule, graph, Counter(reply.Definition()))
                    : [])
                {
                    yield return Finding.Of(
                        Warnings.ReplyNotUsedOnce,
                        witness.Location,
                        reply.Name,
                        witness.SecondUse is null
                            ? $"'{rule.Model.Name}' can end without using '{reply.Name}', which leaves a caller waiting. "
                                + "Call Return or Throw on each path, or store it for later"
                            : $"'{rule.Model.Name}' can use '{reply.Name}' a second time here, which throws InvalidOperationException. "
                                + "Call Return or Throw once on each path");
                }
            }
        }
    }

    /// <summary>Whether it is bound by <c>-&gt;</c>, or is a reply that was stored in a message which the rule takes.</summary>
    private static bool IsOwed(Rule rule, IParameterSymbol parameter) =>
        rule.Atoms.Any(atom => atom.ReplyName == parameter.Name)
        || (parameter.Type.IsReply()
            && rule.Variables.Any(variable =>
                variable.Name == parameter.Name && variable.Atoms.All(atom => rule.Atoms[atom].Kind == AtomKind.Take)));

    private static Func<Step, Uses, Uses> Counter(ISymbol reply) => (step, count) => step switch
    {
        Answer answer when answer.Reply.IsSame(reply) => RuleGraph.OneMore(count),
        Escape escape when escape.Parameters.Any(reply.IsSame) => Uses.Elsewhere,
        _ => count,
    };
}
