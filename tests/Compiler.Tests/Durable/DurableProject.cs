using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Durable;

internal static class DurableProject
{
    /// <summary>JoinGen.Orleans, what it brings, and the Redis providers.</summary>
    public static readonly MetadataReference[] References = Assemblies.StartingWith(
        "JoinGen.Orleans.", "Orleans.", "Microsoft.Extensions.Hosting", "Microsoft.Extensions.DependencyInjection", "Microsoft.Extensions.Options.dll", "Microsoft.Extensions.Configuration", "StackExchange.Redis.");

    public static UserProject Of(params string[] sources) =>
        new(UserProject.Compile([.. sources, "global using JoinGen.Orleans; global using System.Text.Json.Serialization;"]).AddReferences(References));
}
