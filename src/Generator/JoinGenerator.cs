using JoinGen.Generator.Caching;
using JoinGen.Generator.Emitting;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Generator;

/// <summary>Implements the <c>[Join]</c> methods of each class. It reports nothing: that is left to the analyzers.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class JoinGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // Not ForAttributeWithMetadataName: it binds every channel of the project again on every edit.
        IncrementalValuesProvider<JoinClass> classes = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => node is TypeDeclarationSyntax type && MayHaveChannels(type), ModelCache.Read)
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

    /// <summary>
    /// Any attribute on a method without a body could be an alias of Join. A class whose channels are all open has only rules.
    /// </summary>
    private static bool MayHaveChannels(TypeDeclarationSyntax type) =>
        type.Members.Any(member => member is MethodDeclarationSyntax { AttributeLists.Count: > 0 } method
            && (method is { Body: null, ExpressionBody: null }
                || method.AttributeLists
                    .SelectMany(list => list.Attributes)
                    .Any(attribute => attribute.Name.GetLastToken().Text is "When" or "WhenAttribute")));
}
