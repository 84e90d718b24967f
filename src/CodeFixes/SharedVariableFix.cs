using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Turns a guard's <c>x == y</c> into one variable that stands in both atoms.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(SharedVariableFix))]
[Shared]
public sealed class SharedVariableFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG2009"];

    private protected override async Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        if (site.Rule is not { Syntax.Guard: { } guard } rule
            || GuardBinder.Conjuncts(guard.Syntax).FirstOrDefault(test =>
                rule.Source.OriginOf(guard.Shift(test.Span).Start) == site.Position) is not BinaryExpressionSyntax equality
            || !equality.IsKind(SyntaxKind.EqualsExpression)
            || VariableIn(equality.Left, rule.Model) is not { } left
            || VariableIn(equality.Right, rule.Model) is not { } right
            || left == right
            || rule.Model.Order.Count > 0
            || rule.Model.Atoms.Any(atom => atom.IsOldest || atom.Delay?.Member is { Kind: MemberKind.Variable })
            || left.Type.Identity != right.Type.Identity
            || !EqualsAgreesWithOperator(site.Class!.Types[left.Type]))
        {
            return [];
        }

        Fix?[] candidates = [Merge(site, rule, equality, left.Name, right.Name), Merge(site, rule, equality, right.Name, left.Name)];
        return await new Trial(site).FirstThatWorksAsync(candidates.OfType<Fix>()).ConfigureAwait(false);
    }

    private static Variable? VariableIn(ExpressionSyntax side, Rule rule) => side switch
    {
        ParenthesizedExpressionSyntax parenthesized => VariableIn(parenthesized.Expression, rule),
        IdentifierNameSyntax name => rule.Variables.FirstOrDefault(variable => variable.Name == name.Identifier.ValueText),
        _ => null,
    };

    /// <summary>
    /// A shared variable compares with <c>Equals</c>, which differs from <c>==</c> for NaN, and where that compares references.
    /// </summary>
    private static bool EqualsAgreesWithOperator(ITypeSymbol type) => type.Unwrapped() switch
    {
        { SpecialType: SpecialType.System_Single or SpecialType.System_Double } => false,
        INamedTypeSymbol { IsTupleType: true } tuple => tuple.TupleElements.All(element => EqualsAgreesWithOperator(element.Type)),
        { IsValueType: true } => true,
        var other => other.BaseTypes().Prepend(other).Any(owner => !owner.GetMembers(WellKnownMemberNames.EqualityOperatorName).IsEmpty),
    };

    private static Fix? Merge(Site site, BoundRule rule, ExpressionSyntax equality, string kept, string dropped)
    {
        Fragment<ExpressionSyntax> guard = rule.Syntax.Guard!;
        TextSpan removed = Removal(rule, equality);
        IEnumerable<TextSpan> uses = rule.Syntax.Atoms.Select(atom => atom.Arguments)
            .SelectMany(arguments => arguments is null ? [] : Uses(arguments.Syntax, dropped).Select(arguments.Shift))
            .Concat(Uses(guard.Syntax, dropped).Select(guard.Shift).Where(use => !removed.Contains(use)));
        TextChange?[] renames = [.. uses.Select(use => PatternEdits.Rename(rule.Source.Locate(use), Symbols.Escape(kept)))];
        bool isImplied = rule.Model.VariableNamed(dropped).Atoms.Any(atom => rule.Syntax.Atoms[atom].Arguments is null);
        return isImplied || renames.Contains(null) || Declares(guard.Syntax, kept) || Declares(guard.Syntax, dropped)
            || PatternEdits.Delete(rule.Source, removed) is not { } deletions
            || ParameterMerge.Changes(site, rule, kept, dropped) is not { } inMethod
            ? null
            : new Fix(
                nameof(SharedVariableFix),
                $"Use '{kept}' in both atoms",
                site.Tree,
                [.. renames.OfType<TextChange>(), .. deletions, .. inMethod]);
    }

    private static bool Declares(SyntaxNode guard, string name) =>
        guard
            .DescendantTokens()
            .Any(token => token.ValueText == name && token.IsKind(SyntaxKind.IdentifierToken) && token.Parent is not SimpleNameSyntax);

    private static IEnumerable<TextSpan> Uses(SyntaxNode syntax, string variable) => GuardBinder.Names(syntax)
        .Select(name => name.Identifier)
        .Concat(syntax.DescendantNodes().OfType<SingleVariableDesignationSyntax>().Select(name => name.Identifier))
        .Where(name => name.ValueText == variable)
        .Select(name => name.Span);

    /// <summary>The equality with its <c>&amp;&amp;</c>, or with its <c>when</c> if it is the whole guard.</summary>
    private static TextSpan Removal(BoundRule rule, ExpressionSyntax equality)
    {
        Fragment<ExpressionSyntax> guard = rule.Syntax.Guard!;
        SyntaxNode test = equality.AncestorsAndSelf().First(node => node.Parent is not ParenthesizedExpressionSyntax);
        ParsedAtom last = rule.Syntax.Atoms[^1];
        return test.Parent switch
        {
            BinaryExpressionSyntax both when both.Left == test => guard.Shift(TextSpan.FromBounds(test.SpanStart, both.Right.SpanStart)),
            BinaryExpressionSyntax both => guard.Shift(TextSpan.FromBounds(both.Left.Span.End, test.Span.End)),
            _ => TextSpan.FromBounds(last.ReplyName?.Span.End ?? last.Span.End, guard.Span.End),
        };
    }
}
