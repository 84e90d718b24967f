using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Mends a name in a pattern that means nothing: takes the nearest one, or declares the parameter or the channel.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(UnknownNameFix))]
[Shared]
public sealed class UnknownNameFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG1002", "JG1003", "JG1015"];

    private protected override Task<IEnumerable<Fix>> FindAsync(Site site) => Task.FromResult(Find(site));

    private static IEnumerable<Fix> Find(Site site)
    {
        if (site.Class?.Problems.FirstOrDefault(problem => problem.Location.SourceTree == site.Tree
            && problem.Location.SourceSpan.Start == site.Position) is not { Remedy: { } remedy } problem
            || site.Node.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } rule)
        {
            yield break;
        }

        var names = new ShortNames(site.Model, rule.SpanStart);
        if (remedy.NearestName is { } nearest && PatternEdits.Rename(problem.Location, Escape(nearest)) is { } change)
        {
            yield return new Fix(nameof(Remedy.NearestName), $"Change to '{nearest}'", site.Tree, [change]);
        }

        if (remedy.MissingParameter is { } missing)
        {
            string parameter = names.Parameter(missing);
            yield return new Fix(
                nameof(Remedy.MissingParameter),
                $"Add the parameter '{parameter}'",
                site.Tree,
                [AddParameter(rule.ParameterList, parameter, site)]);
        }

        if (remedy.MissingChannel is { } channel
            && SyntaxFactory.ParseMemberDeclaration(channel) is MethodDeclarationSyntax { ContainsDiagnostics: false } declared)
        {
            var type = (TypeDeclarationSyntax)rule.Parent!;
            string code = $"[{names.Attribute(Symbols.JoinAttribute)}] {names.Member(channel)}";
            TextChange declaration = type.Members.LastOrDefault(member =>
                site.Model.GetDeclaredSymbol(member, site.CancellationToken)?.IsChannel() == true) is { } last
                ? Edits.InsertAfter(last, code)
                : Edits.InsertBefore(rule, code);
            yield return new Fix(
                nameof(Remedy.MissingChannel),
                $"Declare the channel '{declared.Identifier.ValueText}'",
                site.Tree,
                [declaration, .. Edits.MakePartial(type)]);
        }
    }

    /// <summary>What stands before the last dot is C# already.</summary>
    private static string Escape(string dotted)
    {
        int last = dotted.LastIndexOf('.') + 1;
        return dotted.Substring(0, last) + Symbols.Escape(dotted.Substring(last));
    }

    /// <summary>Before the parameters that belong last.</summary>
    private static TextChange AddParameter(ParameterListSyntax list, string parameter, Site site)
    {
        ParameterSyntax? next = list.Parameters.FirstOrDefault(other =>
            site.Model.GetDeclaredSymbol(other, site.CancellationToken) is { } symbol
                && (symbol.IsOptional || symbol.IsParams || symbol.Type.IsCancellationToken()));
        return next is not null ? Edits.Insert(next.SpanStart, parameter + ", ")
            : list.Parameters is [.., var last] ? Edits.Insert(last.Span.End, ", " + parameter)
            : Edits.Insert(list.OpenParenToken.Span.End, parameter);
    }
}
