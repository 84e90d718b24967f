using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Prepares a guard for the compiler, which checks it in the generated code and reports at its place in the string.</summary>
internal static class GuardBinder
{
    /// <summary>The identifiers that could be variables.</summary>
    public static IEnumerable<IdentifierNameSyntax> Names(SyntaxNode syntax) => syntax.DescendantNodesAndSelf()
        .OfType<IdentifierNameSyntax>()
        .Where(name => name.Parent is not (MemberBindingExpressionSyntax or BaseExpressionColonSyntax or NameEqualsSyntax)
            && (name.Parent as MemberAccessExpressionSyntax)?.Name != name);

    /// <summary>The operands of the outermost <c>&amp;&amp;</c>s, in order.</summary>
    public static IEnumerable<ExpressionSyntax> Conjuncts(ExpressionSyntax guard) => guard switch
    {
        ParenthesizedExpressionSyntax parenthesized => Conjuncts(parenthesized.Expression),
        BinaryExpressionSyntax both when both.IsKind(SyntaxKind.LogicalAndExpression) =>
            [.. Conjuncts(both.Left), .. Conjuncts(both.Right)],
        _ => [guard],
    };

    public static Guard Bind(
        Fragment<ExpressionSyntax> guard,
        IReadOnlyList<Variable> variables,
        RuleScope scope,
        PatternSource source,
        AttributeSyntax attribute)
    {
        Guard whole = BindWhole(guard.Syntax);
        return whole with { Conjuncts = [.. Conjuncts(guard.Syntax).Select(BindPart)] };

        Guard BindWhole(ExpressionSyntax syntax)
        {
            HashSet<string> names = [.. Names(syntax).Select(name => name.Identifier.ValueText)];
            Parameter[] read =
            [
                .. variables.Where(variable => names.Contains(variable.Name)).Select(variable =>
                    new Parameter(
                        variable.Name,
                        scope.Parameter(variable.Name) is { } parameter ? scope.Types.NameOf(parameter.Type) : variable.Type)),
            ];
            return new Guard(
                PatternParser.OneLine(syntax.ToString()),
                [.. Pieces(syntax, guard.Offset, scope, source)],
                [.. read],
                ScopeOf(attribute),
                RunsUserCode: !PureExpressions.IsPure(syntax, read, scope),
                []);
        }

        Conjunct BindPart(ExpressionSyntax syntax)
        {
            Conjunct part = BindConjunct(syntax, [.. whole.Variables], scope);
            return part.Template is null && StandsAlone(syntax, guard.Syntax)
                ? part with { Alone = new GuardPart(BindWhole(syntax), syntax.DescendantNodesAndSelf().Any(IsCall)) }
                : part;
        }
    }

    private static bool IsCall(SyntaxNode node) =>
        node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax or QueryExpressionSyntax;

    /// <summary>Whether a part names nothing that another part declares, as <c>a is Box box &amp;&amp; box.Size > b</c> does.</summary>
    private static bool StandsAlone(ExpressionSyntax part, ExpressionSyntax guard) => !guard.DescendantNodes()
        .OfType<SingleVariableDesignationSyntax>()
        .Where(declared => !part.Contains(declared))
        .Select(declared => declared.Identifier.ValueText)
        .Intersect(Names(part).Select(name => name.Identifier.ValueText))
        .Any();

    private static Conjunct BindConjunct(ExpressionSyntax syntax, Parameter[] variables, RuleScope scope)
    {
        string[] names =
            [.. Names(syntax).Select(name => name.Identifier.ValueText).Intersect(variables.Select(variable => variable.Name))];
        if (syntax.DescendantNodesAndSelf().OfType<ThisExpressionSyntax>().Any() || !PureExpressions.IsPure(syntax, variables, scope))
        {
            return new Conjunct([.. names], null);
        }

        Template template = Template.Of(syntax.DescendantTokens().SelectMany(token => new object[]
        {
            token.GetPreviousToken().Span.End < token.SpanStart && token.SpanStart > syntax.SpanStart ? " " : "",
            token.IsKind(SyntaxKind.IdentifierToken)
                ? Template.Hole(variables.First(variable => variable.Name == token.ValueText))
                : token.Text,
        }));

        // A mistake must show only in the guard itself, which is mapped to the user's string.
        if (!scope.IsCondition(SyntaxFactory.ParseExpression(template.Fill(variable => $"(new {variable.Type.Identity}[1])[0]"))))
        {
            return new Conjunct([.. names], null);
        }

        Comparison? comparison =
            syntax is BinaryExpressionSyntax { Left: IdentifierNameSyntax left, Right: IdentifierNameSyntax right } binary
                ? new Comparison(left.Identifier.ValueText, binary.OperatorToken.Text, right.Identifier.ValueText)
                : null;
        return new Conjunct([.. names], template, comparison);
    }

    /// <summary>Cuts the guard wherever an escape or a line break puts the next token at another distance from its origin.</summary>
    private static List<GuardPiece> Pieces(ExpressionSyntax guard, int offset, RuleScope scope, PatternSource source)
    {
        SourceText file = source.Tree.GetText();
        List<GuardPiece> pieces = [];
        int end = -1;
        foreach ((string code, int start) in Words(guard, scope))
        {
            int origin = source.OriginOf(start + offset);
            LinePosition place = file.Lines.GetLinePosition(origin);
            if (pieces is [.., var last] && last.Line == place.Line && (start == end || place.Character > last.Column + last.Code.Length))
            {
                // Tokens that touch must stay together, since '>>' is two of them.
                pieces[^1] = last with { Code = (start == end ? last.Code : last.Code.PadRight(place.Character - last.Column)) + code };
            }
            else
            {
                pieces.Add(new GuardPiece(code, place.Line, place.Character));
            }

            end = start + code.Length;
        }

        return pieces;
    }

    /// <summary>The tokens, with an interpolated string as one, and with no <c>this.</c> before a primary constructor parameter.</summary>
    private static IEnumerable<(string Code, int Start)> Words(SyntaxNode root, RuleScope scope)
    {
        foreach (SyntaxNodeOrToken item in root.DescendantNodesAndTokensAndSelf(node => node is not InterpolatedStringExpressionSyntax))
        {
            SyntaxNode? access = item.IsKind(SyntaxKind.ThisKeyword) ? item.Parent?.Parent
                : item.IsKind(SyntaxKind.DotToken) ? item.Parent
                : null;
            bool isDropped = access is MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax, Name: var name }
                && scope.FindMember(name.Identifier.ValueText) is IParameterSymbol;
            if (!isDropped && item.Span.Length > 0 && (item.IsToken || item.AsNode() is InterpolatedStringExpressionSyntax))
            {
                yield return (item.ToString(), item.SpanStart);
            }
        }
    }

    private static FileScope ScopeOf(SyntaxNode node) => new(
        node.SyntaxTree.FilePath,
        [
            .. node.Ancestors().Reverse().Select(ancestor => ancestor switch
            {
                CompilationUnitSyntax file => new NamespaceScope(null, Directives(file.Externs, file.Usings)),
                BaseNamespaceDeclarationSyntax space => new NamespaceScope(OneLine(space.Name), Directives(space.Externs, space.Usings)),
                _ => null,
            }).OfType<NamespaceScope>(),
        ]);

    private static EquatableArray<string> Directives(
        SyntaxList<ExternAliasDirectiveSyntax> aliases,
        SyntaxList<UsingDirectiveSyntax> usings) =>
        [.. aliases
            .Concat<SyntaxNode>(usings.Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None)))
            .Where(directive => !directive.ContainsDiagnostics)
            .Select(OneLine)];

    private static string OneLine(SyntaxNode node) => PatternParser.OneLine(node.ToString());
}
