using System.Text.RegularExpressions;
using JoinGen.Compiler.Tests.Editor;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.Compiler.Tests.CodeFixes;

/// <summary>Checks fixes against source in which <c>«old→new»</c> shows each edit.</summary>
internal static partial class Fixing
{
    private const string Payloads = """
        public abstract record Shape;
        public sealed record Circle(int Radius) : Shape;
        public sealed record Box(int Side) : Shape;
        public interface ISoft;
        public interface IWarm;
        public enum Color { Red, Green, Blue }
        namespace Far { public sealed record Thing; }
        """;

    [GeneratedRegex("«([^→]*)→([^»]*)»")]
    private static partial Regex Edit { get; }

    public static string InClass(string members) => $"public partial class C\n{{\n    {members.ReplaceLineEndings("\n    ").Replace("\n    \n", "\n\n")}\n}}";

    public static Task FixesAsync(string id, string title, params string[] files) => CheckAsync(id, title, null, files);

    public static Task FixesAllAsync(string id, string title, params string[] files) => CheckAsync(id, title, files.Length > 1 ? FixAllScope.Solution : FixAllScope.Document, files);

    public static async Task<string[]> MenuAsync(string id, string source)
    {
        using var editor = new EditorSession(PlugIns.Shared, source, Payloads);
        return await editor.MenuAsync(id);
    }

    /// <summary>The result must be as shown, and leave nothing for the compiler or an analyzer to report.</summary>
    private static async Task CheckAsync(string id, string title, FixAllScope? scope, string[] files)
    {
        using var editor = new EditorSession(PlugIns.Shared, [.. files.Select(file => Edit.Replace(file, "$1")), Payloads]);
        await editor.ApplyAsync(id, title, scope);
        for (int i = 0; i < files.Length; i++)
        {
            Assert.Equal(Edit.Replace(files[i], "$2"), await editor.TextAsync(i));
        }

        Assert.Equal("", string.Join("\n", (await editor.DiagnosticsAsync()).AsEnumerable()));
    }
}
