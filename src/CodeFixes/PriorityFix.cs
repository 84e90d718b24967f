using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Gives a rule a <c>Priority</c> above those of its rivals.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(PriorityFix))]
[Shared]
public sealed class PriorityFix : JoinFixProvider
{
    private const string Priority = "Priority";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG2001", "JG2002"];

    /// <summary>None: which rule should win is a decision for each pair.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    private protected override async Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        if (site is not { Rule: { } rule, Rivals: [_, ..] rivals }
            || rivals.Max(rival => rival.Model.Rank.Priority) is not (< int.MaxValue and var highest))
        {
            return [];
        }

        var trial = new Trial(site);
        List<Fix> fixes = [];
        BoundRule[] winners = site.Diagnostic.Id == "JG2002" ? [.. rivals, rule] : [rule];
        foreach (BoundRule winner in winners)
        {
            string value = Literals.Of(highest + 1);
            var fix = new Fix(
                winner == rule ? "Raise" : "RaiseRival",
                $"Give '{winner.Method.Name}' {Priority} = {value}",
                winner.Attribute.SyntaxTree,
                [Set(winner.Attribute.ArgumentList!, value)]);
            fixes.AddRange(await trial.FirstThatWorksAsync(fix).ConfigureAwait(false));
        }

        return fixes;
    }

    private static TextChange Set(AttributeArgumentListSyntax list, string value) =>
        list.Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == Priority) is { } old
            ? new TextChange(old.Expression.Span, value)
            : Edits.Insert(list.Arguments.Last().Span.End, $", {Priority} = {value}");
}
