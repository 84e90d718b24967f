using System.Composition;
using System.Text;
using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeRefactorings;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Converts a pattern to the form with <c>nameof</c>, which rename and find-references follow, and back.</summary>
[ExportCodeRefactoringProvider(LanguageNames.CSharp, Name = nameof(NameOfRefactoring))]
[Shared]
public sealed class NameOfRefactoring : CodeRefactoringProvider
{
    /// <inheritdoc/>
    public override async Task ComputeRefactoringsAsync(CodeRefactoringContext context)
    {
        Document document = context.Document;
        SyntaxNode? root = await document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        AttributeArgumentSyntax? argument = root?.FindToken(context.Span.Start).Parent?.FirstAncestorOrSelf<AttributeArgumentSyntax>();
        if (argument is not { Parent.Parent: AttributeSyntax attribute, Expression: var pattern }
            || await RuleOfAsync(document, attribute, context.CancellationToken).ConfigureAwait(false) is not { } bound)
        {
            return;
        }

        (string title, string? code) = pattern switch
        {
            LiteralExpressionSyntax literal => ("Use nameof for the channels", WithNameOf(literal.Token, bound)),
            InterpolatedStringExpressionSyntax interpolated => ("Write the pattern without nameof", WithoutNameOf(interpolated)),
            _ => ("", null),
        };
        if (code is not null)
        {
            SourceText text = (await document.GetTextAsync(context.CancellationToken).ConfigureAwait(false)).Replace(pattern.Span, code);
            context.RegisterRefactoring(CodeAction.Create(title, _ => Task.FromResult(document.WithText(text)), title));
        }
    }

    private static async Task<BoundRule?> RuleOfAsync(Document document, AttributeSyntax attribute, CancellationToken cancellationToken)
    {
        if (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is not { } model
            || attribute.FirstAncestorOrSelf<TypeDeclarationSyntax>() is not { } declaration
            || model.GetDeclaredSymbol(declaration, cancellationToken) is not { } type)
        {
            return null;
        }

        return ClassBinder.Bind(type, model.Compilation, cancellationToken)?.Rules.FirstOrDefault(rule => rule.Attribute == attribute);
    }

    private static string? WithNameOf(SyntaxToken literal, BoundRule rule)
    {
        TextSpan[] names = [.. rule.Syntax.Atoms.Select(atom => PlaceOfName(rule, atom)).Where(literal.Span.Contains)];
        string written = literal.Text;

        // A raw string has no escapes. Its holes take one brace more than its longest run of them.
        bool isRaw = !literal.IsKind(SyntaxKind.StringLiteralToken);
        int braces = 1;
        while (isRaw && (written.Contains(new string('{', braces)) || written.Contains(new string('}', braces))))
        {
            braces++;
        }

        string Escaped(string text) => isRaw ? text : text.Replace("{", "{{").Replace("}", "}}");
        var code = new StringBuilder().Append('$', braces);
        int done = 0;
        foreach (TextSpan name in names)
        {
            int start = name.Start - literal.SpanStart;
            code.Append(Escaped(written.Substring(done, start - done)));
            code.Append('{', braces).Append("nameof(").Append(written, start, name.Length).Append(')').Append('}', braces);
            done = start + name.Length;
        }

        return names is [] ? null : code.Append(Escaped(written.Substring(done))).ToString();
    }

    private static TextSpan PlaceOfName(BoundRule rule, ParsedAtom atom)
    {
        int start =
            rule.Source.Text.IndexOf(atom.Name.Text, atom.Span.Start + atom.Kind.Prefix().TrimEnd().Length, StringComparison.Ordinal);
        return rule.Source.Locate(new TextSpan(start, atom.Name.Text.Length)).SourceSpan;
    }

    private static string? WithoutNameOf(InterpolatedStringExpressionSyntax pattern)
    {
        bool isRaw = pattern.StringStartToken.Text.Contains("\"\"\"");
        var code = new StringBuilder(pattern.StringStartToken.Text.Replace("$", ""));
        foreach (InterpolatedStringContentSyntax content in pattern.Contents)
        {
            if (content is InterpolatedStringTextSyntax { TextToken.Text: var text })
            {
                code.Append(isRaw ? text : text.Replace("{{", "{").Replace("}}", "}"));
            }
            else if (content is InterpolationSyntax { Expression: InvocationExpressionSyntax call }
                && call.Expression is IdentifierNameSyntax { Identifier.Text: "nameof" })
            {
                code.Append(call.ArgumentList.Arguments[0].GetLastToken().ValueText);
            }
            else
            {
                return null;
            }
        }

        return code.Append(pattern.StringEndToken.Text).ToString();
    }
}
