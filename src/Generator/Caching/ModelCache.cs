using System.Runtime.CompilerServices;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Generator.Caching;

/// <summary>
/// Roslyn asks for every class's model after every edit. A model depends only on the class's own files and on the
/// declarations that their names lead to, so while those stand, the answer is known without binding anything.
/// </summary>
internal static class ModelCache
{
    private static readonly ConditionalWeakTable<SyntaxNode, StrongBox<Entry?>> Entries = new();

    /// <summary>The model of the class, if this is the one part of it that stands for the whole.</summary>
    public static JoinClass? Read(GeneratorSyntaxContext context, CancellationToken cancellationToken)
    {
        Compilation compilation = context.SemanticModel.Compilation;
        Surroundings surroundings = Surroundings.Of(compilation, cancellationToken);
        StrongBox<Entry?> slot = Entries.GetOrCreateValue(context.Node);
        if (slot.Value is { } known
            && surroundings.HashOf(known.Names) == known.Hash
            && Array.TrueForAll(known.Files, compilation.ContainsSyntaxTree))
        {
            return known.Model;
        }

        var type = (INamedTypeSymbol)context.SemanticModel.GetDeclaredSymbol(context.Node, cancellationToken)!;
        JoinClass? model = StandsForClass((TypeDeclarationSyntax)context.Node, type, cancellationToken)
            ? ClassBinder.Bind(type, compilation, cancellationToken)?.Model
            : null;
        SyntaxTree[] files = [.. type.DeclaringSyntaxReferences.Select(part => part.SyntaxTree).Distinct()];
        string[] names = surroundings.Reach(
            files
                .SelectMany(file => FileOutline.Of(file, cancellationToken).Mentions)
                .Concat(ShellBinder.RuntimeTypes(compilation).Select(ours => ours.Name)));
        slot.Value = new Entry(files, names, surroundings.HashOf(names), model);
        return model;
    }

    /// <summary>A class has no marker of its own, so the part with its first channel, or else its first rule, stands for it.</summary>
    private static bool StandsForClass(TypeDeclarationSyntax part, INamedTypeSymbol type, CancellationToken cancellationToken) =>
        (type.GetMembers().FirstOrDefault(member => member is IMethodSymbol { IsPartialDefinition: true } && member.IsChannel())
            ?? type.GetMembers().FirstOrDefault(Symbols.IsRule))?
            .DeclaringSyntaxReferences[0].GetSyntax(cancellationToken).Parent == part
        && !ShellBinder.Nesting(type).Any(outer => outer.IsFileLocal || outer.Name.Length == 0);

    private sealed record Entry(SyntaxTree[] Files, string[] Names, ulong Hash, JoinClass? Model);
}
