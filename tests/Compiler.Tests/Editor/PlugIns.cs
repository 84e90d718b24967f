using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Editor;

/// <summary>The four assemblies of the package's analyzers folder, as references of a project.</summary>
internal sealed class PlugIns : IAnalyzerAssemblyLoader
{
    private static readonly string[] Names = ["JoinGen.Model", "JoinGen.Generator", "JoinGen.Analyzers", "JoinGen.CodeFixes"];

    private readonly AssemblyLoadContext context;

    private PlugIns(string folder, AssemblyLoadContext context)
    {
        this.context = context;
        References = [.. Names.Select(name => new AnalyzerFileReference(Path.Combine(folder, name + ".dll"), this))];
    }

    /// <summary>The copies that the other tests have already warmed up.</summary>
    public static PlugIns Shared { get; } = new(AppContext.BaseDirectory, AssemblyLoadContext.Default);

    public AnalyzerFileReference[] References { get; }

    /// <summary>Loads them afresh, with nothing but each other and what an editor has: .NET and Roslyn.</summary>
    public static PlugIns Isolated(string folder) => new(folder, new EditorContext(folder));

    public void AddDependencyLocation(string fullPath)
    {
    }

    public Assembly LoadFromPath(string fullPath) => context.LoadFromAssemblyName(AssemblyName.GetAssemblyName(fullPath));

    private sealed class EditorContext(string folder) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name switch
        {
            { } name when Names.Contains(name) => LoadFromAssemblyPath(Path.Combine(folder, name + ".dll")),
            { } name when name.Split('.') is ["netstandard"] or ["System", ..] or ["Microsoft", "CodeAnalysis", ..] => null,
            _ => throw new FileNotFoundException($"An editor would not find {assemblyName}."),
        };
    }
}
