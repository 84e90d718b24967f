using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>JG2010 for a state's payload: once it is sent on, the next rule has it.</summary>
internal static class SharedPayloads
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        foreach (BoundRule rule in flow.Bound.Rules)
        {
            foreach (IInvocationOperation send in flow.BodyOf(rule.Method)?.Operations.OfType<IInvocationOperation>() ?? [])
            {
                if (flow.ChannelOf(send.Target()!) is int state
                    && flow.Channels[state].IsState
                    && rule.Model.Atoms.Any(atom => atom.Kind == AtomKind.Take && atom.Channel == state)
                    && FirstUseAfter(send) is { } use)
                {
                    string payload = use.Target()!.Name;
                    string name = flow.Channels[state].Name;
                    Diagnostic found = Finding.Of(
                        Warnings.DataRace,
                        use.Syntax.GetLocation(),
                        payload,
                        $"'{rule.Model.Name}' uses '{payload}' after it has sent it with '{name}', when the next rule may be changing it. "
                        + $"Send '{name}' last");
                    yield return Changes(use) && !Races.MayHaveScheduler(flow) ? found : found.AsSuggestion();
                }
            }
        }
    }

    private static bool Changes(IOperation use) =>
        MutableTypes.IsChangedThrough(use) || (use.Parent is IMemberReferenceOperation member && member.Writer() is not null);

    private static IOperation? FirstUseAfter(IInvocationOperation send)
    {
        ISymbol[] payloads = [.. send.Arguments
            .Select(argument => argument.Value.WithoutConversions())
            .Where(value => value is { Type.IsReferenceType: true } and (IParameterReferenceOperation or ILocalReferenceOperation))
            .Select(value => value.Target()!)];
        if (send.Parent is not { Parent: IBlockOperation block } statement || payloads is [])
        {
            return null;
        }

        IEnumerable<IOperation> following = block.Operations.SkipWhile(other => other != statement).Skip(1);
        IOperation[] uses = [.. following.SelectMany(later => later.Descendants()).Where(use => payloads.Any(use.Target().IsSame))];
        bool isReplaced = uses.Any(use => use.Writer() is not null);
        return isReplaced ? null : uses
            .Where(use => !use.Ancestors().Any(parent => parent is ILockOperation))
            .FirstOrDefault(use => Changes(use) || MutableTypes.Contains(use.Type));
    }
}
