using JoinGen.CodeFixes.Rules;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes.Editing;

/// <summary>Makes a rule's method use one parameter where it had two with equal values.</summary>
internal static class ParameterMerge
{
    /// <summary>Null if that could change what the method does, or break a caller.</summary>
    public static List<TextChange>? Changes(Site site, BoundRule rule, string kept, string dropped)
    {
        if (Parameter(dropped) is not { } old)
        {
            return [];
        }

        if (Parameter(kept) is not { } survivor || !SymbolEqualityComparer.IncludeNullability.Equals(old.Type, survivor.Type)
            || !rule.IsSoleUseOfMethod(site) || rule.Attribute.Parent!.Parent is not MethodDeclarationSyntax method
            || ((SyntaxNode?)method.Body ?? method.ExpressionBody?.Expression) is not { } body
            || site.Model.AnalyzeDataFlow(body) is not { Succeeded: true } flow
            || flow.WrittenInside.Any(variable => variable.Name == kept || variable.Name == dropped))
        {
            return null;
        }

        IdentifierNameSyntax[] uses =
        [
            .. method.DescendantNodes(descendIntoTrivia: true).OfType<IdentifierNameSyntax>().Where(name =>
                name.Identifier.ValueText == dropped
                    && SymbolEqualityComparer.Default.Equals(site.Model.GetSymbolInfo(name, site.CancellationToken).Symbol, old)),
        ];
        bool readsElement = body
            .DescendantNodesAndSelf()
            .OfType<MemberAccessExpressionSyntax>()
            .Any(access => access.Name.Identifier.ValueText == kept || access.Name.Identifier.ValueText == dropped);
        return uses.Any(use => use.Parent is NameColonSyntax
            || (readsElement && use.Parent is ArgumentSyntax { Parent: TupleExpressionSyntax, NameColon: null }))
            ? null
            :
            [
                Edits.Remove(method.ParameterList.Parameters, method.ParameterList.Parameters[old.Ordinal]),
                .. Outermost([.. uses.Select(Replace)]),
            ];

        IParameterSymbol? Parameter(string name) => rule.Method.Parameters.FirstOrDefault(parameter => parameter.Name == name);

        TextChange Replace(IdentifierNameSyntax use) => use.Parent switch
        {
            XmlNameAttributeSyntax { Parent: XmlElementStartTagSyntax { Name.LocalName.ValueText: "param", Parent: { } element } } =>
                Edits.RemoveWithLine(site.Tree.GetText(), element.Span),
            AnonymousObjectMemberDeclaratorSyntax { NameEquals: null } => new TextChange(use.Span, $"{use} = {Symbols.Escape(kept)}"),
            _ => new TextChange(use.Span, Symbols.Escape(kept)),
        };
    }

    /// <summary>The documentation that goes may itself name the parameter.</summary>
    private static IEnumerable<TextChange> Outermost(TextChange[] changes) =>
        changes.Where(inner => !changes.Any(outer => outer != inner && outer.Span.Contains(inner.Span)));
}
