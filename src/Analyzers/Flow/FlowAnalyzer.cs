using System.Collections.Immutable;
using JoinGen.Analyzers.Mistakes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Analyzers.Flow;

/// <summary>Checks what the rules of a class do once they fire: with state messages, replies, channels and fields.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class FlowAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        Warnings.StateNotSentOnce, Warnings.ReplyNotUsedOnce, Warnings.Livelock, Warnings.SelfDeadlock,
        Warnings.MutableInPattern, Warnings.DataRace,
        Warnings.LostPermit, Warnings.AbsenceAsLock, Warnings.NeverTaken, Warnings.Observer, Warnings.KeyByIdentity, Warnings.Uncollected,
        Warnings.ClosingToken, Warnings.UnseenOptions, Warnings.MisleadingName,
    ];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();

        // Not a symbol-start action, which would make the editor bind all the generated code nested in the class.
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        if (BoundClasses.Of(
            (INamedTypeSymbol)context.Symbol,
            context.Compilation,
            context.CancellationToken) is not { Model.IsValid: true } bound)
        {
            return;
        }

        var flow = new ClassFlow(bound, [.. Body.AllIn(bound, context.CancellationToken)], context.CancellationToken);
        IEnumerable<Diagnostic> found =
        [
            .. StateSends.Find(flow), .. ReplyUses.Find(flow), .. Livelocks.Find(flow), .. SelfDeadlocks.Find(flow),
            .. MutableReads.Find(flow), .. Races.Find(flow),
            .. LostPermits.Find(flow), .. ChannelUses.Find(flow), .. VariableUses.Find(flow),
            .. UnseenOptions.Find(flow), .. SkippedReplies.Find(flow),
            .. SharedPayloads.Find(flow),
        ];

        // Rules that share a method or a helper find the same fault in it.
        foreach (IGrouping<(string, Location, string?), Diagnostic> same in found.GroupBy(diagnostic =>
            (diagnostic.Id, diagnostic.Location, Finding.SubjectOf(diagnostic))))
        {
            context.ReportDiagnostic(same.First());
        }
    }
}
