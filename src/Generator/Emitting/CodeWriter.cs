using System.Text;

namespace JoinGen.Generator;

/// <summary>Writes indented lines, and keeps blank ones away from braces.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder text = new();
    private int depth;
    private bool wantsBlankLine;
    private bool isAtBlockStart = true;

    public void Line(string line)
    {
        if (wantsBlankLine && !isAtBlockStart)
        {
            text.Append('\n');
        }

        text.Append(' ', depth * 4).Append(line).Append('\n');
        wantsBlankLine = isAtBlockStart = false;
    }

    public void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Line(line);
        }
    }

    /// <summary>Writes a line at the margin, where its columns are those given.</summary>
    public void Unindented(string line) => text.Append(line).Append('\n');

    public void BlankLine() => wantsBlankLine = true;

    /// <summary>Writes a comment. It may quote the user, so nothing in it can end the line.</summary>
    public void Comment(string comment) =>
        Line("// " + string.Concat(comment.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter)));

    /// <summary>Writes a head, if any, and opens a block that disposing closes.</summary>
    public Scope Block(string? head = null, string close = "}", string open = "{")
    {
        if (head is not null)
        {
            // These continue the statement before them.
            wantsBlankLine &= !head.StartsWith("catch", StringComparison.Ordinal) && !head.StartsWith("else", StringComparison.Ordinal) && head != "finally";
            Line(head);
        }

        Line(open);
        depth++;
        isAtBlockStart = true;
        return new Scope(this, close);
    }

    /// <summary>Opens an <c>if</c>, unless there is no condition.</summary>
    public Scope If(string? condition) => condition is null ? default : Block($"if ({condition})");

    public void If(string condition, params string[] statements)
    {
        using (If(condition))
        {
            Array.ForEach(statements, Line);
        }
    }

    public override string ToString() => text.ToString();

    public readonly struct Scope(CodeWriter? writer, string close) : IDisposable
    {
        public void Dispose()
        {
            if (writer is not null)
            {
                writer.depth--;
                writer.wantsBlankLine = false;
                writer.Line(close);
                writer.BlankLine();
            }
        }
    }
}
