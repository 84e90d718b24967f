using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Docs;

/// <summary>What <c>dotnet new web</c> gives a project, with JoinGen.Hosting and EF Core.</summary>
internal static class WebProject
{
    public const string Usings = """
        global using Microsoft.AspNetCore.Builder;
        global using Microsoft.AspNetCore.Http;
        global using Microsoft.Extensions.DependencyInjection;
        global using Microsoft.Extensions.Hosting;
        global using Microsoft.Extensions.Logging;
        """;

    public static readonly MetadataReference[] References =
        Support.Assemblies.StartingWith("JoinGen.Hosting.", "Microsoft.AspNetCore.", "Microsoft.Extensions.", "Microsoft.Net.", "Microsoft.EntityFrameworkCore.");
}
