using JoinGen.Compiler.Tests.Support;

namespace JoinGen.Compiler.Tests.Editor;

public sealed class EditorTests
{
    // The package check points this at the analyzers folder of the unpacked package.
    private static readonly string Folder = Environment.GetEnvironmentVariable("JOINGEN_PLUGINS") ?? AppContext.BaseDirectory;

    [Fact]
    public async Task Squiggles_land_on_the_right_characters_and_their_fixes_apply()
    {
        const string Misspelt = """
            public partial class Door
            {
                [Join] public partial int Knock(string word, bool isLoud);

                [When("Knock(\"open\", true)")] private int Open() => 1;
                [When("\u0020[|Knok|](_, true)")] private int Wait() => 2;
            }
            """;
        using var editor = new EditorSession(PlugIns.Isolated(Folder), Marked.Strip(Misspelt));
        Assert.Equal(Misspelt, Marked.Apply(await editor.TextAsync(), await editor.DiagnosticsAsync()));

        await editor.ApplyAsync("JG1002", "Change to 'Knock'");
        string uncovered = Misspelt.Replace("[|Knok|]", "Knock").Replace("int Knock", "int [|Knock|]");
        Assert.Equal(uncovered, Marked.Apply(await editor.TextAsync(), await editor.DiagnosticsAsync()));

        await editor.ApplyAsync("JG2003", Assert.Single(await editor.MenuAsync("JG2003")));
        Assert.Contains("private int OnKnock(", await editor.TextAsync());

        // Without the generator's output, the compiler would miss the channel's body.
        Assert.Empty(await editor.DiagnosticsAsync());
    }
}
