using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>JG2005 for a group: the one loop that answers its callers can pass one over.</summary>
internal static class SkippedReplies
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow) =>
        from rule in flow.Bound.Rules
        from replies in rule.Method.Parameters
        where replies.Type.ListItem().IsReply() && rule.Model.Atoms.Any(atom => atom.ReplyName == replies.Name)
        let body = flow.BodyOf(rule.Method)
        where body is { HasErrors: false }
        let place = FindSkip(body!, replies)
        where place is not null
        select Finding.Of(
            Warnings.ReplyNotUsedOnce,
            place,
            replies.Name,
            $"'{rule.Model.Name}' can leave one of '{replies.Name}' unanswered here, and that caller waits for ever. "
            + "Call Return or Throw on each");

    private static Location? FindSkip(Body body, IParameterSymbol replies)
    {
        IOperation[] uses = [.. body.Operations.Where(operation =>
            operation.Target().IsSame(replies.Definition()) && operation.Parent?.Target()?.Name != "Count")];

        // With any use outside that loop, the others may be answered there.
        if (uses.Select(use => use.Ancestors().OfType<ILoopOperation>().FirstOrDefault()).Distinct().ToArray() is not [{ } loop]
            || loop.Ancestors().Any(outer => outer is ILoopOperation))
        {
            return null;
        }

        HashSet<IOperation> answers = loop is IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } each
            && uses.Contains(each.Collection.WithoutConversions())
            ? [.. loop.Body.Descendants().Where(operation => operation.Target().IsSame(item.Symbol))]
            : [.. uses];
        if (answers.Count == 0 || !answers.All(answer => answer.Ancestors().Contains(loop.Body)))
        {
            return null;
        }

        return FirstSkip(loop.Body, answers, isLast: true)?.Syntax.GetLocation();
    }

    /// <summary>A statement by which a round of the loop can end with no answer. Where that is hard to tell, there is none.</summary>
    private static IOperation? FirstSkip(IOperation statement, HashSet<IOperation> answers, bool isLast)
    {
        bool Answers(IOperation? part) => part?.DescendantsAndSelf().Any(answers.Contains) == true;
        switch (statement)
        {
            case IBranchOperation { BranchKind: not BranchKind.GoTo } or IReturnOperation:
                return statement;
            case IBlockOperation block:
                IOperation? last = block.Operations.LastOrDefault(Answers);
                foreach (IOperation inner in block.Operations)
                {
                    if (FirstSkip(inner, answers, isLast && inner == last) is { } skip)
                    {
                        return skip;
                    }

                    if (Answers(inner))
                    {
                        break;
                    }
                }

                return null;
            case IConditionalOperation { Type: null } choice when !Answers(choice.Condition):
                bool Throws(IOperation? arm) => arm?.DescendantsAndSelf().Any(part => part is IThrowOperation) == true;
                bool missesAnArm = isLast
                    && Answers(choice)
                    && new[] { choice.WhenTrue, choice.WhenFalse }.Any(arm => !Answers(arm) && !Throws(arm));
                return FirstSkip(choice.WhenTrue, answers, isLast)
                    ?? (choice.WhenFalse is { } other ? FirstSkip(other, answers, isLast) : null)
                    ?? (missesAnArm ? choice.Condition : null);
            default:
                return null;
        }
    }
}
