extern alias PlugIn;

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Coordination.Tests;

public class AnalyzerTests
{
    [Fact]
    public async Task Each_script_gets_its_error() => Assert.Equal(
        ["JG3001 a.bacht(2,1)", "JG3004 b.rsp(1,18)"],
        await ErrorsIn(("a.bacht", "tell(a);\ntel(b)"), ("b.rsp", "reaction(out(a), never, true)."), ("c.bacht", "tell(a)"), ("notes.txt", "(((")));

    [Fact]
    public async Task A_bus_script_gets_its_warnings() => Assert.Equal(["JG3005 a.tb(1,12)", "JG3006 a.tb(1,12)"], await ErrorsIn(("a.tb", "define P = snd-msg(X) toolbus(P)")));

    [Fact]
    public async Task An_error_at_the_end_of_a_file_is_reported() => Assert.Equal(["JG3001 a.bacht(1,9)"], await ErrorsIn(("a.bacht", "tell(a);")));

    [Fact]
    public async Task A_part_may_use_the_helpers_of_the_script_that_includes_it() =>
        Assert.Empty(await ErrorsIn(("whole.rsp", "helper. :- include('part.rsp')."), ("part.rsp", "reaction(out(a), true, helper).")));

    [Theory]
    [InlineData("reaction(out(a), true, helper).", "JG3004 part.rsp(1,24)")]
    [InlineData("reaction(", "JG3001 part.rsp(1,10)")]
    public async Task A_mistake_in_a_part_is_reported_once(string part, string expected) =>
        Assert.Equal([expected], await ErrorsIn(("whole.rsp", ":- include('part.rsp')."), ("part.rsp", part)));

    [Fact]
    public async Task An_included_file_must_be_listed() => Assert.Equal(["JG3003 whole.rsp(1,12)"], await ErrorsIn(("whole.rsp", ":- include('part.rsp').")));

    private static async Task<string[]> ErrorsIn(params (string Name, string Text)[] files)
    {
        var options = new AnalyzerOptions([.. files.Select(file => new Listed(Path.GetFullPath(file.Name), file.Text))]);
        var errors = await CSharpCompilation.Create("App").WithAnalyzers([new PlugIn::JoinGen.Coordination.Analyzers.ScriptAnalyzer()], options).GetAnalyzerDiagnosticsAsync();
        return [.. errors.Select(error => (error.Id, Place: error.Location.GetLineSpan()))
            .Select(error => $"{error.Id} {Path.GetFileName(error.Place.Path)}({error.Place.StartLinePosition.Line + 1},{error.Place.StartLinePosition.Character + 1})").Order()];
    }

    private sealed class Listed(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }
}
