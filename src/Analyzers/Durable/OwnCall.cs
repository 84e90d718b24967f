using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Durable;

/// <summary>A place where a class calls one of its own channels, or makes a delegate of it, which has no <c>Invocation</c>.</summary>
internal sealed record OwnCall(int Channel, Location Location, IInvocationOperation? Invocation)
{
    public static OwnCall[] AllIn(BoundClass bound, CancellationToken cancellationToken) => [.. bound.Symbol.DeclaringSyntaxReferences
        .Where(part => !GeneratedFiles.Contains(part.SyntaxTree))
        .SelectMany(part => In(bound, part.GetSyntax(cancellationToken), cancellationToken))];

    private static IEnumerable<OwnCall> In(BoundClass bound, SyntaxNode part, CancellationToken cancellationToken)
    {
        SemanticModel model = bound.Types.Compilation.GetSemanticModel(part.SyntaxTree);
        foreach (IdentifierNameSyntax name in part.DescendantNodes(node => node is not AttributeListSyntax).OfType<IdentifierNameSyntax>())
        {
            if (!bound.Channels.Any(channel => channel.Name == name.Identifier.ValueText))
            {
                continue;
            }

            SyntaxNode callee = name.Parent is MemberAccessExpressionSyntax access && access.Name == name
                ? access
                : name.Parent as MemberBindingExpressionSyntax ?? (SyntaxNode)name;
            IOperation? use = model.GetOperation(callee.Parent is InvocationExpressionSyntax call ? call : callee, cancellationToken);
            IMethodSymbol? target = (use as IInvocationOperation)?.TargetMethod ?? (use as IMethodReferenceOperation)?.Method;
            int index =
                bound.Channels.ToList().FindIndex(channel => !channel.IsStatic && SymbolEqualityComparer.Default.Equals(channel, target));
            if (index >= 0)
            {
                yield return new OwnCall(index, use!.Syntax.GetLocation(), use as IInvocationOperation);
            }
        }
    }
}
