using System.Runtime.CompilerServices;

namespace JoinGen.Compiler.Tests.Support;

internal static class VerifySetUp
{
    [ModuleInitializer]
    public static void Initialize()
    {
        VerifySourceGenerators.Initialize();
        DiffEngine.DiffRunner.Disabled = true;
        UseProjectRelativeDirectory("Snapshots");
    }
}
