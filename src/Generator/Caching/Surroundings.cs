using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace JoinGen.Generator.Caching;

/// <summary>What a class can see of the rest of a compilation: its settings, and its declarations by name.</summary>
internal sealed class Surroundings
{
    private static readonly ConditionalWeakTable<Compilation, Surroundings> Known = new();

    private readonly ILookup<string, Outline> declarations;
    private readonly ulong settings;

    private Surroundings(Compilation compilation, CancellationToken cancellationToken)
    {
        declarations =
            compilation.SyntaxTrees.SelectMany(file => FileOutline.Of(file, cancellationToken).Outlines).ToLookup(outline => outline.Name);

        // Not the hash of the options whole: in a command-line build, that throws.
        CompilationOptions options = compilation.Options;
        settings = compilation.ExternalReferences.Select(RuntimeHelpers.GetHashCode)
            .Concat([(options.NullableContextOptions,
                options.CheckOverflow,
                options.OptimizationLevel,
                options.MetadataImportOptions,
                compilation.AssemblyName).GetHashCode()])
            .Aggregate(0UL, (hash, setting) => FileOutline.Mix(hash, (uint)setting));
    }

    public static Surroundings Of(Compilation compilation, CancellationToken cancellationToken) =>
        Known.TryGetValue(compilation, out Surroundings? known)
            ? known
            : Known.GetValue(compilation, _ => new Surroundings(compilation, cancellationToken));

    /// <summary>
    /// The names given, and all that their declarations lead on to. A name that nothing declares counts too, since something may.
    /// </summary>
    public string[] Reach(IEnumerable<string> names)
    {
        HashSet<string> reached = [FileOutline.Everywhere, .. names];
        for (var pending = new Stack<string>(reached); pending.Count > 0;)
        {
            foreach (string name in declarations[pending.Pop()].SelectMany(outline => outline.Mentions).Where(reached.Add))
            {
                pending.Push(name);
            }
        }

        return [.. reached];
    }

    public ulong HashOf(string[] names)
    {
        ulong hash = settings;
        foreach (string name in names.Where(declarations.Contains))
        {
            hash = declarations[name].Aggregate(hash, (sum, outline) => FileOutline.Mix(sum, outline.Hash));
        }

        return hash;
    }
}
