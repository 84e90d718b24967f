using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Durable;

/// <summary>JG4005: one-way calls that a durable rule makes through a client, and that happen again if the rule runs again.</summary>
internal static class PlainCalls
{
    public static IEnumerable<Diagnostic> In(BoundClass bound) =>
        from method in bound.Rules.Select(rule => rule.Method).Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)
        from part in (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences
        from call in bound.Types.Compilation
            .GetSemanticModel(part.SyntaxTree)
            .GetOperation(part.GetSyntax())
            .Descendants()
            .OfType<IInvocationOperation>()
        where IsOneWayCallOfClient(call.TargetMethod) && !IsMadeOnce(call.Arguments[0].Value)
        select Diagnostic.Create(
            DurableAnalyzer.PlainCall,
            NameOf(call).GetLocation(),
            $"This call of '{call.TargetMethod.Name}' is made again whenever '{method.Name}' runs again, as after a crash. "
                + $"Write 'OnCommit().{call.TargetMethod.Name}' to have it delivered exactly once");

    private static bool IsOneWayCallOfClient(IMethodSymbol method) =>
        method is { IsExtensionMethod: true, Parameters: [{ Type: INamedTypeSymbol { TypeArguments: [var target] } client }, ..] }
        && client.Is("JoinGen.Orleans", "JoinClient")
        && target.GetMembers(method.Name).OfType<IMethodSymbol>().Any(channel =>
            channel is { ReturnsVoid: true } && channel.IsChannel() && channel.Parameters.Length + 2 == method.Parameters.Length);

    /// <summary>Whether a client comes from <c>OnCommit</c> or <c>WithId</c>, directly or through a local.</summary>
    private static bool IsMadeOnce(IOperation client) => client switch
    {
        IInvocationOperation made => made.TargetMethod.Name is "OnCommit" or "WithId",
        ILocalReferenceOperation local => local.Local.DeclaringSyntaxReferences.Any(declaration =>
            declaration.GetSyntax().DescendantTokens().Any(token => token.ValueText is "OnCommit" or "WithId")),
        _ => false,
    };

    private static SyntaxNode NameOf(IInvocationOperation call) => (call.Syntax as InvocationExpressionSyntax)?.Expression switch
    {
        MemberAccessExpressionSyntax access => access.Name,
        MemberBindingExpressionSyntax binding => binding.Name,
        _ => call.Syntax,
    };
}
