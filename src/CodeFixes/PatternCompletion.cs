using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Completion;
using Microsoft.CodeAnalysis.Options;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Offers channels, variables, members and keywords inside the string of a <c>[When]</c>.</summary>
[ExportCompletionProvider(nameof(PatternCompletion), LanguageNames.CSharp)]
[Shared]
public sealed class PatternCompletion : CompletionProvider
{
    /// <inheritdoc/>
    public override bool ShouldTriggerCompletion(SourceText text, int caretPosition, CompletionTrigger trigger, OptionSet options) =>
        trigger.Kind == CompletionTriggerKind.Insertion
            && (char.IsLetter(trigger.Character) || trigger.Character is '"' or '.' or '?' or '!');

    /// <inheritdoc/>
    public override async Task ProvideCompletionsAsync(CompletionContext context)
    {
        // This runs for each word of any C# file, so the syntax is asked first.
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root?.FindToken(context.Position).Parent is not { } node
            || !IsInText(node, context.Position)
            || node.FirstAncestorOrSelf<AttributeSyntax>() is not { Parent.Parent: MethodDeclarationSyntax method } attribute
            || await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false) is not { } model
            || !model.GetTypeInfo(attribute, context.CancellationToken).Type.Is("JoinGen", Symbols.WhenAttribute)
            || model.GetDeclaredSymbol(method, context.CancellationToken) is not IMethodSymbol rule
            || PatternSource.Read(attribute, model) is not { } source)
        {
            return;
        }

        int typed = Enumerable.Range(0, source.Text.Length).TakeWhile(offset => source.OriginOf(offset) < context.Position).Count();
        foreach ((string text, string kind) in new Proposals(rule, source.Text.Substring(0, typed)).All().Distinct())
        {
            context.AddItem(CompletionItem.Create(text, tags: [kind]));
        }
    }

    private static bool IsInText(SyntaxNode node, int position) =>
        node is InterpolatedStringTextSyntax
            || (node is LiteralExpressionSyntax { Token.Value: string } or InterpolatedStringExpressionSyntax
                && position > node.SpanStart
                && position < node.Span.End);
}
