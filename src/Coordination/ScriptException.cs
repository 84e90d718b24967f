namespace JoinGen.Coordination;

/// <summary>
/// A mistake in a script. Its message reads <c>file(line,column): error JG3001: ...</c>, then shows the line and a caret.
/// </summary>
public sealed class ScriptException : Exception
{
    private const int ShownAround = 60;

    internal ScriptException(string path, int line, int column, string severity, string id, string reason, string lineText)
        : base($"{path}({line},{column}): {severity} {id}: {Printable(reason)}{Excerpt(lineText, column - 1)}")
    {
        Path = path;
        Line = line;
        Column = column;
        Id = id;
        Reason = Printable(reason);
    }

    /// <summary>The file, or a name for text that came from no file.</summary>
    public string Path { get; }

    /// <summary>The line, from 1.</summary>
    public int Line { get; }

    /// <summary>The column, from 1.</summary>
    public int Column { get; }

    /// <summary>The kind of mistake, such as <c>JG3001</c>.</summary>
    public string Id { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Reason { get; }

    internal int Offset { get; init; }

    /// <summary>A script's control characters must not reach a terminal, nor its megabytes.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Take(400).Select(letter => char.IsControl(letter) || char.IsWhiteSpace(letter) ? ' ' : letter))
            + (text.Length > 400 ? "..." : "");

    private static string Excerpt(string line, int column)
    {
        int start = Math.Max(0, Math.Min(column, line.Length) - ShownAround);
        string shown = Printable(line.Substring(start, Math.Min(line.Length - start, 2 * ShownAround)));
        return line.Length == 0 ? "" : $"\n  {shown}\n  {new string(' ', column - start)}^";
    }
}
