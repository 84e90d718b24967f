using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>JG2012: a rule takes a permit and sends it back, but not if it throws or returns first.</summary>
internal static class LostPermits
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow) =>
        from rule in flow.Bound.Rules
        where rule.Model.Atoms.Count > 1
        from atom in Enumerable.Range(0, rule.Model.Atoms.Count)
        let found = Check(flow, rule, atom)
        where found is not null
        select found;

    private static Diagnostic? Check(ClassFlow flow, BoundRule rule, int index)
    {
        Atom atom = rule.Model.Atoms[index];
        if (atom is not { Kind: AtomKind.Take, IsPlain: true }
            || flow.Channels[atom.Channel] is not { IsState: false, Call: CallKind.GoesOn, Open: null } channel
            || flow.SentWithoutTaking.Contains(atom.Channel)
            || flow.BodyOf(rule.Method) is not { HasErrors: false } body)
        {
            return null;
        }

        bool SendsPermit(IInvocationOperation call) => flow.ChannelOf(call.Target()!) == atom.Channel && call.Instance.IsThis();
        if (body.Operations.OfType<IInvocationOperation>().Where(SendsPermit).ToArray() is not [var send]
            || !ReturnsWhatItTook(send, atom)
            || send.Syntax.Parent is not ExpressionStatementSyntax { Parent: BlockSyntax { Parent: MethodDeclarationSyntax } } statement)
        {
            return null;
        }

        IOperation[] earlier =
            [.. body.Operations.Where(operation => operation.Syntax.Span.End <= statement.SpanStart && !operation.IsDeferred())];
        string? way = earlier.Any(operation => operation is IReturnOperation) ? "returns early"
            : earlier.Any(operation => MayFail(flow, operation) && !IsCaught(operation)) ? "throws"
            : null;
        if (way is null)
        {
            return null;
        }

        string message = $"If '{rule.Model.Name}' {way}, it never sends '{channel.Name}' back, and that permit is lost. "
            + $"Write 'using {atom.Text}', and remove the call";
        return Finding.Of(Warnings.LostPermit, Report.PlaceOf(rule, index), channel.Name, message).With(Borrow(rule, index, statement));
    }

    private static bool ReturnsWhatItTook(IInvocationOperation send, Atom atom) => send.Arguments.All(argument =>
        argument.Value.WithoutConversions() is IParameterReferenceOperation { Parameter.Name: var name }
        && (atom.Arguments[argument.Parameter!.Ordinal] as VariablePattern)?.Name == name);

    private static bool MayFail(ClassFlow flow, IOperation operation) => operation switch
    {
        IAwaitOperation or IThrowOperation => true,
        IInvocationOperation call => flow.ChannelOf(call.Target()!) is null && !call.TargetMethod.ContainingType.IsReply(),
        _ => false,
    };

    private static bool IsCaught(IOperation operation) => operation.Ancestors()
        .OfType<ITryOperation>()
        .SelectMany(attempt => attempt.Catches)
        .Any(handler => handler.Filter is null && Operations.CatchesAll(handler.ExceptionType));

    /// <summary>One change from the atom to the call, which keeps all that lies between.</summary>
    private static SuggestedEdit? Borrow(BoundRule rule, int atom, StatementSyntax send)
    {
        const string Title = "Borrow it with 'using'";
        bool isOnlyRule = rule.Method.Attributes(Symbols.WhenAttribute).Count() == 1;
        if (!isOnlyRule
            || send.SyntaxTree != rule.Source.Tree
            || Report.InPattern(Title, rule, new TextSpan(rule.Syntax.Atoms[atom].Span.Start, 0), "using ") is not { } insertion)
        {
            return null;
        }

        int start = insertion.Change.Span.Start;
        int keptTo = send.GetLeadingTrivia().ToString().Trim() == ""
            ? send.GetFirstToken().GetPreviousToken().FullSpan.End
            : send.SpanStart;
        string between = send.SyntaxTree.GetText().ToString(TextSpan.FromBounds(start, keptTo)).TrimEnd();
        return new SuggestedEdit(Title, new TextChange(TextSpan.FromBounds(start, send.Span.End), "using " + between));
    }
}
