using JoinGen.Model;
using Microsoft.CodeAnalysis;

namespace JoinGen.Generator;

/// <summary>Implements the <c>[Join]</c> methods of each class. It reports nothing: that is left to the analyzers.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class JoinGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<JoinClass> classes = context.SyntaxProvider
            .ForAttributeWithMetadataName("JoinGen.JoinAttribute", static (node, _) => node is Microsoft.CodeAnalysis.CSharp.Syntax.MethodDeclarationSyntax, ReadClass)
            .Where(static model => model is not null)
            .Select(static (model, _) => model!)
            .WithTrackingName("JoinClasses");

        context.RegisterSourceOutput(classes, static (output, model) =>
        {
            foreach ((string name, string code) in ClassEmitter.Emit(model))
            {
                output.AddSource(name + GeneratedFiles.Suffix, code);
            }
        });
    }

    /// <summary>A class has no marker of its own, so its first channel stands for it.</summary>
    private static JoinClass? ReadClass(GeneratorAttributeSyntaxContext context, CancellationToken cancellationToken)
    {
        INamedTypeSymbol type = context.TargetSymbol.ContainingType;
        return SymbolEqualityComparer.Default.Equals(context.TargetSymbol, type.GetMembers().FirstOrDefault(Symbols.IsChannel))
            && !ShellBinder.Nesting(type).Any(outer => outer.IsFileLocal || outer.Name.Length == 0)
                ? ClassBinder.Bind(type, context.SemanticModel.Compilation, cancellationToken)?.Model
                : null;
    }
}
