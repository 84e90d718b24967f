namespace JoinGen.Coordination.Reading;

/// <summary>The text of a script, and what its errors call it.</summary>
internal sealed class Script
{
    public const int MaxLength = 16_000_000;

    public Script(string path, string text)
    {
        Path = path;
        Text = text ?? throw new ArgumentNullException(nameof(text));
        if (text.Length > MaxLength)
        {
            throw Error(0, ScriptErrors.TooLarge, $"A script may have {MaxLength} characters, and this one has more");
        }
    }

    public string Path { get; }

    public string Text { get; }

    public ScriptException Error(int offset, string id, string message, string severity = "error")
    {
        offset = Math.Min(offset, Text.Length);
        int line = 1;
        int start = 0;
        for (int i = 0; i < offset; i++)
        {
            if (Text[i] == '\n' || (Text[i] == '\r' && (i + 1 == Text.Length || Text[i + 1] != '\n')))
            {
                line++;
                start = i + 1;
            }
        }

        int end = Text.IndexOfAny(['\r', '\n'], start);
        return new ScriptException(
            Path,
            line,
            offset - start + 1,
            severity,
            id,
            message,
            Text.Substring(start, (end < 0 ? Text.Length : end) - start))
        { Offset = offset };
    }
}

/// <summary>The ids of errors in scripts. An id is a promise: it is never renumbered or reused.</summary>
internal static class ScriptErrors
{
    public const string Syntax = "JG3001";
    public const string TooLarge = "JG3002";

    /// <summary>A file that is missing or cannot be read, or that includes itself.</summary>
    public const string Unreadable = "JG3003";

    /// <summary>It parses, and is not something that the language has.</summary>
    public const string Meaningless = "JG3004";

    // Warnings about a ToolBus script. The first is an error when a run comes to it.
    public const string Unbound = "JG3005";
    public const string Unheard = "JG3006";
    public const string Unsubscribed = "JG3007";

    /// <summary>A warning about an AKL program, and an error when a run comes to the call.</summary>
    public const string NoProcedure = "JG3008";
}
