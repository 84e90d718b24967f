using System.Collections.Immutable;
using JoinGen.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Analyzers;

/// <summary>Checks each class that has channels or rules, one class at a time.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class JoinAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [.. Errors.ByKind.Values];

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
        if (ClassBinder.Bind((INamedTypeSymbol)context.Symbol, context.Compilation, context.CancellationToken) is not { } bound)
        {
            return;
        }

        foreach (Problem problem in bound.Problems)
        {
            context.ReportDiagnostic(Diagnostic.Create(Errors.ByKind[problem.Kind], problem.Location, problem.Message));
        }
    }
}
