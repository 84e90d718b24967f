using System.Globalization;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Analyzers.Flow;

internal static class FlowCheck
{
    /// <summary>Checks that an id is reported at the marks in a class's members and nowhere else, and returns its messages.</summary>
    public static async Task<string[]> Run(string id, string members, string head = "public partial class C")
    {
        string marked = Marked.InClass(members, head);
        string source = Marked.Strip(marked);
        var project = new UserProject(source);
        Diagnostic[] all = await project.AnalyzeAsync();
        Diagnostic[] found = [.. all.Where(diagnostic => diagnostic.Id == id)];

        Assert.DoesNotContain(project.Output.GetSemanticModel(project.Output.SyntaxTrees.First()).GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.DoesNotContain(all, diagnostic => !diagnostic.Id.StartsWith("JG2", StringComparison.Ordinal));
        string actual = Marked.Apply(source, found);
        Assert.True(marked == actual, $"Reported:\n{actual}");
        return [.. found.Select(diagnostic => diagnostic.GetMessage(CultureInfo.InvariantCulture))];
    }
}
