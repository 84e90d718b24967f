using System.Text;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes indented lines, and keeps blank ones away from braces.</summary>
internal sealed class CodeWriter
{
    private const int IndentWidth = 4;

    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>Where the latest <see cref="MergingIf"/> has its closing parenthesis, and where its block begins.</summary>
    private (int Parenthesis, int Block)? lastMergingIf;
    private bool wantsBlankLine;
    private bool isAtBlockStart = true;

    public void Line(string line)
    {
        if (wantsBlankLine && !isAtBlockStart)
        {
            text.Append('\n');
        }

        text.Append(' ', depth * IndentWidth).Append(line).Append('\n');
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
            wantsBlankLine &= !head.StartsWith("catch", StringComparison.Ordinal)
                && !head.StartsWith("else", StringComparison.Ordinal)
                && head != "finally";
            Line(head);
        }

        Line(open);
        depth++;
        isAtBlockStart = true;
        return new Scope(this, close);
    }

    /// <summary>Opens an <c>if</c>, unless there is no condition.</summary>
    public Scope If(string? condition) => condition is null ? default : Block($"if ({condition})");

    /// <summary>
    /// Opens an <c>if</c> after which its block has nothing more.
    /// One that directly follows another of this kind joins it with <c>&amp;&amp;</c>.
    /// </summary>
    public Scope MergingIf(string condition)
    {
        Scope scope = default;
        if (lastMergingIf is (int parenthesis, int block) && block == text.Length)
        {
            text.Insert(parenthesis, $"\n{new string(' ', depth * IndentWidth)}&& {condition}");
        }
        else
        {
            scope = If(condition);
        }

        int closing = ")\n{\n".Length + ((depth - 1) * IndentWidth);
        lastMergingIf = (text.Length - closing, text.Length);
        return scope;
    }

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
