using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers;

/// <summary>Binds each class once for all the analyzers, and forgets it with its compilation.</summary>
internal static class BoundClasses
{
    private static readonly ConditionalWeakTable<Compilation, ConcurrentDictionary<INamedTypeSymbol, BoundClass?>> Known = new();

    public static BoundClass? Of(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken) => Known
        .GetValue(compilation, _ => new ConcurrentDictionary<INamedTypeSymbol, BoundClass?>(SymbolEqualityComparer.Default))
        .GetOrAdd(type, _ => ClassBinder.Bind(type, compilation, cancellationToken));
}
