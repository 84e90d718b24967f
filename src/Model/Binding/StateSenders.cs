using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>
/// Finds the methods that send a state, and whether that is the last thing that each does. A rule that such a send fires can simply
/// run next on the same thread, as in an actor's mailbox. All goes by names alone, so a namesake only makes the answer "unknown".
/// </summary>
internal sealed class StateSenders(INamedTypeSymbol type, CancellationToken cancellationToken)
{
    private ILookup<string, SimpleNameSyntax> Mentions => field ??= type.DeclaringSyntaxReferences
        .Select(part => part.GetSyntax(cancellationToken))
        .Where(part => !GeneratedFiles.Contains(part.SyntaxTree))
        .SelectMany(part => part.DescendantNodes(node => node is not AttributeListSyntax).OfType<SimpleNameSyntax>())
        .ToLookup(name => name.Identifier.ValueText);

    /// <summary>Leaves out constructors. Empty if some code that cannot be followed may send it.</summary>
    public EquatableArray<StateSender> Of(IMethodSymbol channel)
    {
        List<StateSender> senders = [];
        foreach (SimpleNameSyntax mention in Mentions[channel.Name])
        {
            SyntaxNode callee = mention.Parent is MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access
                ? access
                : mention;
            SyntaxNode? statement = (callee.Parent as InvocationExpressionSyntax)?.Parent;
            SyntaxNode? function = statement?.Ancestors()
                .FirstOrDefault(node =>
                    node is MemberDeclarationSyntax or AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax);
            if (statement is AnonymousFunctionExpressionSyntax)
            {
                return [];
            }

            if (function is MethodDeclarationSyntax method && IsNeverCalled(method))
            {
                senders.Add(new StateSender(
                    method.Identifier.ValueText,
                    statement is ExpressionStatementSyntax or ArrowExpressionClauseSyntax && IsLast(statement)));
            }
            else if (function is not ConstructorDeclarationSyntax)
            {
                return [];
            }
        }

        return channel.DeclaredAccessibility == Accessibility.Private ? [.. senders] : [];
    }

    /// <summary>Whether nothing runs after a statement, but for the return of a constant.</summary>
    private static bool IsLast(SyntaxNode statement) => statement.Parent switch
    {
        BaseMethodDeclarationSyntax => true,
        IfStatementSyntax or ElseClauseSyntax => IsLast(statement.Parent),
        BlockSyntax block when !block.Statements.Any(other => other is LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 }) =>
            block.Statements.ElementAtOrDefault(block.Statements.IndexOf((StatementSyntax)statement) + 1) switch
            {
                null => IsLast(block),
                ReturnStatementSyntax { Expression: null or LiteralExpressionSyntax } => block.Parent is BaseMethodDeclarationSyntax,
                _ => false,
            },
        _ => false,
    };

    /// <summary>A rule that other code calls as a method returns to that code.</summary>
    private bool IsNeverCalled(MethodDeclarationSyntax method) =>
        !Mentions.Contains(method.Identifier.ValueText)
        && !method.Modifiers.Any(modifier =>
            modifier.Kind() is SyntaxKind.PublicKeyword or SyntaxKind.InternalKeyword or SyntaxKind.ProtectedKeyword)
        && method.ExplicitInterfaceSpecifier is null;
}
