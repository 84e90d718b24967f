namespace JoinGen.Coordination.Reading;

/// <summary>Finds a file that a script names. Returns null and the reason if there is none.</summary>
internal delegate Script? IncludeLoader(string path, out string? reason);

/// <summary>Opens the files that one script brings in, and holds them to the limits.</summary>
internal sealed class Includes(IncludeLoader load)
{
    public const int MostFiles = 1000;
    public const int MaxDepth = 32;

    private int files;
    private long characters;

    /// <summary>The same text for all the paths of one file.</summary>
    public static string Identity(string path) => IsPath(path) ? Path.GetFullPath(path) : path;

    public static string FolderOf(Script script) => Path.GetDirectoryName(script.Path) ?? "";

    public static bool NamesFile(Term name) => name.Kind is TermKind.Atom or TermKind.Text && IsPath(name.Name);

    /// <param name="reader">The reader of the script that names the file.</param>
    /// <param name="name">The term that names it, where an error is shown.</param>
    /// <param name="path">Where it is.</param>
    /// <param name="depth">How many files are being read around it.</param>
    /// <exception cref="ScriptException">It cannot be read, or is past a limit.</exception>
    public Script Open(TermReader reader, Term name, string path, int depth)
    {
        Script script = load(path, out string? reason) ?? throw reader.Error(name, reason!, ScriptErrors.Unreadable);
        files++;
        characters += script.Text.Length;
        if (files > MostFiles || depth > MaxDepth || characters > Script.MaxLength)
        {
            string limits = $"A script may include {MostFiles} files of {Script.MaxLength} characters in all, {MaxDepth} deep";
            throw reader.Error(name, limits, ScriptErrors.TooLarge);
        }

        return script;
    }

    private static bool IsPath(string text) => text.Length > 0 && text.IndexOfAny(Path.GetInvalidPathChars()) < 0;
}
