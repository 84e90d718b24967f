using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Generator.Testing;

/// <summary>Code that names <c>Monitor</c> gets no warning that the one from <see cref="MonitorGenerator"/> hides that of .NET.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class MonitorConflictSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor Conflict = new("JGS001", "CS0436", "The generated Monitor forwards to that of .NET.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions => [Conflict];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (Diagnostic warning in context.ReportedDiagnostics)
        {
            if (warning.Location.SourceTree is not { } tree)
            {
                continue;
            }

            SyntaxNode name = tree.GetRoot(context.CancellationToken).FindNode(warning.Location.SourceSpan, getInnermostNodeForTie: true);
            if (IsGeneratedMonitor(context.GetSemanticModel(tree).GetSymbolInfo(name, context.CancellationToken).Symbol))
            {
                context.ReportSuppression(Suppression.Create(Conflict, warning));
            }
        }
    }

    private static bool IsGeneratedMonitor(ISymbol? symbol) =>
        symbol is INamedTypeSymbol { DeclaringSyntaxReferences: [var declaration] }
        && symbol.ToDisplayString() == MonitorGenerator.Monitor
        && declaration.SyntaxTree.FilePath.EndsWith(MonitorGenerator.FileName, StringComparison.Ordinal);
}
