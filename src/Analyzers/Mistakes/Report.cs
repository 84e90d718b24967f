using System.Collections.Immutable;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>Makes the diagnostics of likely mistakes, and the edits that mend them.</summary>
internal static class Report
{
    public static Location PlaceOf(BoundRule rule, int atom) => rule.Source.Locate(rule.Syntax.Atoms[atom].Span);

    /// <summary>The same finding, for code that may well be right.</summary>
    public static Diagnostic AsSuggestion(this Diagnostic diagnostic) => Copy(diagnostic, DiagnosticSeverity.Info, diagnostic.Properties);

    public static Diagnostic With(this Diagnostic diagnostic, SuggestedEdit? edit) =>
        edit is null ? diagnostic : Copy(diagnostic, diagnostic.Severity, edit.AddTo(diagnostic.Properties));

    /// <summary>
    /// Null unless the stretch is written out in one string. An empty stretch goes before the character that it starts at.
    /// </summary>
    public static SuggestedEdit? InPattern(string title, BoundRule rule, TextSpan span, string text)
    {
        TextSpan place = rule.Source.Locate(span).SourceSpan;
        SyntaxToken token = rule.Source.Tree.GetRoot().FindToken(place.Start);
        if (token.Parent is (LiteralExpressionSyntax or InterpolatedStringTextSyntax) && token.Span.Contains(place))
        {
            return new SuggestedEdit(title, new TextChange(span.IsEmpty ? new TextSpan(place.Start, 0) : place, text));
        }

        // Before a name in a hole, text goes before the hole.
        return span.IsEmpty && token.Parent?.FirstAncestorOrSelf<InterpolationSyntax>() is { Expression: InvocationExpressionSyntax } hole
            ? new SuggestedEdit(title, new TextChange(new TextSpan(hole.SpanStart, 0), text))
            : null;
    }

    /// <summary>Gives arguments to the <c>[Join]</c> of a channel that has none, if that is in the given file.</summary>
    public static SuggestedEdit? OnChannel(string title, IMethodSymbol channel, SyntaxTree tree, string settings, int? key)
    {
        if (channel
            .Attributes(Symbols.JoinAttribute)
            .First().ApplicationSyntaxReference?.GetSyntax() is not AttributeSyntax { ArgumentList: null or { Arguments: [] } } attribute
            || attribute.SyntaxTree != tree)
        {
            return null;
        }

        string keySetting = key is int position ? $", Key = nameof({Symbols.Escape(channel.Parameters[position].Name)})" : "";
        return new SuggestedEdit(
            title,
            new TextChange(TextSpan.FromBounds(attribute.Name.Span.End, attribute.Span.End), $"({settings}{keySetting})"));
    }

    /// <summary>Each place where a variable stands in the atoms.</summary>
    public static IEnumerable<TextSpan> SpansOf(BoundRule rule, string variable) =>
        from atom in rule.Syntax.Atoms
        where atom.Arguments is not null
        from token in atom.Arguments!.Syntax.DescendantTokens()
        where token.IsKind(SyntaxKind.IdentifierToken) && token.ValueText == variable
        select atom.Arguments!.Shift(token.Span);

    private static Diagnostic Copy(Diagnostic diagnostic, DiagnosticSeverity severity, ImmutableDictionary<string, string?> properties)
    {
        string message = diagnostic.GetMessage(System.Globalization.CultureInfo.InvariantCulture);
        return Diagnostic.Create(diagnostic.Descriptor, diagnostic.Location, severity, diagnostic.AdditionalLocations, properties, message);
    }
}
