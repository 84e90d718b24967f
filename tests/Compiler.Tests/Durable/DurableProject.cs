using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Durable;

internal static class DurableProject
{
    /// <summary>JoinGen.Orleans, what it brings, and the Redis providers.</summary>
    public static readonly MetadataReference[] References =
    [
        .. new[] { "JoinGen.Orleans.dll", "Orleans.*.dll", "Microsoft.Extensions.Hosting*.dll", "Microsoft.Extensions.DependencyInjection*.dll", "Microsoft.Extensions.Options.dll", "Microsoft.Extensions.Configuration*.dll", "StackExchange.Redis.dll" }
            .SelectMany(pattern => Directory.GetFiles(AppContext.BaseDirectory, pattern)).Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static UserProject Of(params string[] sources) =>
        new(UserProject.Compile([.. sources, "global using JoinGen.Orleans; global using System.Text.Json.Serialization;"]).AddReferences(References));
}
