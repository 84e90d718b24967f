using System.Collections.Immutable;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Analyzers.Durable;

/// <summary>Checks that a <c>[Durable]</c> class can be stored, hosted in a grain, and partitioned as it asks.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DurableAnalyzer : DiagnosticAnalyzer
{
    private const string Category = "JoinGen";
    private const string Message = "{0}";

    internal static readonly DiagnosticDescriptor Unstorable = new(
        "JG4001", "A value cannot be stored", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG4001"), Help.LinkTo("JG4001"));

    internal static readonly DiagnosticDescriptor Undistributable = new(
        "JG4002", "This cannot be distributed", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG4002"), Help.LinkTo("JG4002"));

    internal static readonly DiagnosticDescriptor CrossesPartitions = new(
        "JG4003", "A rule crosses partitions", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG4003"), Help.LinkTo("JG4003"));

    internal static readonly DiagnosticDescriptor UnstoredField = new(
        "JG4004",
        "A field of a durable class is not stored",
        Message,
        Category,
        DiagnosticSeverity.Warning,
        true,
        Help.Explain("JG4004"),
        Help.LinkTo("JG4004"));

    internal static readonly DiagnosticDescriptor PlainCall = new(
        "JG4005",
        "A call from a durable rule may be repeated",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG4005"),
        Help.LinkTo("JG4005"));

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [Unstorable, Undistributable, CrossesPartitions, UnstoredField, PlainCall];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (DurableBinder.AttributeOf(type) is not { } attribute)
        {
            return;
        }

        IEnumerable<Diagnostic> found = BoundClasses.Of(type, context.Compilation, context.CancellationToken) switch
        {
            null => [Diagnostic.Create(Undistributable, type.Locations[0], $"'{type.Name}' cannot be durable: it has no [Join] method")],
            { Model.IsValid: false } => [],
            { Model.Durability: null } bound => DurableBinder
                .Objections(bound, attribute)
                .Select(objection => Diagnostic.Create(Undistributable, objection.Symbol.Locations[0], objection.Reason)),
            var bound => Check(bound, DurableBinder.KeyName(attribute), OwnCall.AllIn(bound, context.CancellationToken)),
        };
        foreach (Diagnostic diagnostic in found)
        {
            context.ReportDiagnostic(diagnostic);
        }
    }

    private static IEnumerable<Diagnostic> Check(BoundClass bound, string? key, OwnCall[] calls) =>
    [
        .. bound.Channels.Where(channel => !channel.IsStatic).SelectMany(Payloads.Check),
        .. calls.Where(call => bound.Model.Channels[call.Channel].Replies).Select(call => Diagnostic.Create(
            Undistributable,
            call.Location,
            $"A durable object cannot wait for its own channel '{bound.Channels[call.Channel].Name}': what a rule sends arrives only when "
            + "the rule has ended. Put what follows in a rule of its own")),
        .. PlainCalls.In(bound),
        .. key is null ? [] : new Partitioning(bound, key).Check(calls),
        .. bound.Symbol.GetMembers().Where(IsMutable).Select(member => Diagnostic.Create(
            UnstoredField,
            member.Locations[0],
            $"'{member.Name}' is not stored, and starts afresh whenever the object moves or restarts. "
            + "Keep it in a state message, or make it readonly")),
    ];

    private static bool IsMutable(ISymbol member) => member is { IsStatic: false, IsImplicitlyDeclared: false }
        && !GeneratedFiles.Contains(member.Locations[0].SourceTree!)
        && member switch
        {
            IFieldSymbol field => !field.IsReadOnly,
            IPropertySymbol property => property.SetMethod is { IsInitOnly: false } && !property.HasUserGetter(),
            _ => false,
        };
}
