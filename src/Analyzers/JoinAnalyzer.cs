using System.Collections.Immutable;
using JoinGen.Analyzers.Mistakes;
using JoinGen.Analyzers.Patterns;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Analyzers;

/// <summary>Checks the declarations and the patterns of each class that has channels or rules, one class at a time.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class JoinAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [
            .. Errors.ByKind.Values, Warnings.Unreachable, Warnings.Ambiguous, Warnings.Uncovered,
            Warnings.UnindexedEquality, Warnings.Search,
        ];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // An error in a class that some other tool wrote would otherwise show only as a throwing channel.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        if (BoundClasses.Of((INamedTypeSymbol)context.Symbol, context.Compilation, context.CancellationToken) is not { } bound)
        {
            return;
        }

        IEnumerable<Diagnostic> found = bound.Model.IsValid
            ? new PatternChecks(bound, context.CancellationToken)
                .Run()
                .Concat(bound.Rules.SelectMany(GuardEqualities.Find))
                .Concat(Searches.Find(bound))
            : bound.Problems.Select(problem =>
                Diagnostic.Create(Errors.ByKind[problem.Kind], problem.Location, problem.Message).With(problem.Remedy?.Edit));

        // A group that is not collected leaves calls uncovered, and has a diagnostic of its own that names the cause.
        if (bound.Model.IsValid && bound.Rules.Any(rule => VariableUses.Uncollected(bound, rule).Any()))
        {
            found = found.Where(diagnostic => diagnostic.Id != Warnings.Uncovered.Id);
        }

        foreach (Diagnostic diagnostic in found)
        {
            context.ReportDiagnostic(diagnostic);
        }
    }
}
