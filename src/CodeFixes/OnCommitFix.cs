using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Makes a durable rule's call of another object part of its commit.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(OnCommitFix))]
[Shared]
public sealed class OnCommitFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG4005"];

    private protected override Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        TextChange[] changes = Changes(site);
        return Task.FromResult<IEnumerable<Fix>>(
            changes.Length == 0 ? [] : [new Fix(nameof(OnCommitFix), "Send with 'OnCommit()'", site.Tree, changes)]);
    }

    private static TextChange[] Changes(Site site)
    {
        if (site.Node.FirstAncestorOrSelf<SimpleNameSyntax>() is not { Parent: { } callee } name
            || site.Model.GetSymbolInfo(name, site.CancellationToken).Symbol is not IMethodSymbol { ReducedFrom: not null } method)
        {
            return [];
        }

        // A class that has a channel of that name, or that 0.1.0 compiled, lacks the short form.
        bool hasShortForm =
            method.ContainingType.GetMembers("OnCommit").Any(member => member is IMethodSymbol { ReturnType.Name: "JoinClient" });
        return callee switch
        {
            MemberAccessExpressionSyntax access when hasShortForm => [Insert(access.Expression.Span.End, ".OnCommit()")],
            MemberBindingExpressionSyntax binding when hasShortForm => [Insert(binding.SpanStart, ".OnCommit()")],
            MemberAccessExpressionSyntax access =>
                [Insert(access.SpanStart, "JoinGen.Orleans.JoinClients.OnCommit("), Insert(access.Expression.Span.End, ")")],
            _ => [],
        };
    }

    private static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);
}
