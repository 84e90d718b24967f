using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Compiler.Tests.Support;

internal static class Optimization
{
    public static CSharpCompilation At(this CSharpCompilation compilation, OptimizationLevel level) =>
        compilation.WithOptions(compilation.Options.WithOptimizationLevel(level));
}
