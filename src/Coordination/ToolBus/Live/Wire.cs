using System.Text;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>What passes between the bus and its tools: one term a line, in UTF-8.</summary>
internal static class Wire
{
    public const int MaxLineBytes = 1 << 20;

    public static string Print(Term term) => TermPrinter.Print(term, BusReader.Dialect);

    /// <exception cref="InvalidDataException">The line is no term.</exception>
    public static Term Parse(string line)
    {
        try
        {
            return new TermReader(new Script("line", line), BusReader.Dialect).ReadWhole();
        }
        catch (ScriptException mistake)
        {
            throw new InvalidDataException($"It sent a line that is no term: {mistake.Reason}, at column {mistake.Column}");
        }
    }

    /// <summary>Reads a file of events and values.</summary>
    /// <exception cref="ScriptException">It has something else.</exception>
    public static List<Term> ReadInputs(Script script)
    {
        List<Term> inputs = [];
        for (var reader = new TermReader(script, BusReader.Dialect); !reader.IsAtEnd;)
        {
            Term input = reader.Read();
            inputs.Add(MistakeIn(input, null) is { } mistake ? throw reader.Error(input, mistake) : input);
        }

        return inputs;
    }

    /// <summary>Why the named tool, or any tool, may not send this. Null if it may.</summary>
    public static string? MistakeIn(Term input, string? tool) =>
        input is not { Name: "event" or "value", Arity: > 0 } ? "A tool sends only event(Source,...) or value(Source,...)"
        : !input.IsGround ? "What a tool sends has no variables"
        : tool is not null && !(input[0].IsCallable && input[0].Name == tool) ? "A tool sends only under its own name"
        : null;

    public static Term CheckedInput(Term input) =>
        MistakeIn(input, null) is { } mistake ? throw new ArgumentException($"{mistake}, unlike {Print(input)}.", nameof(input)) : input;

    public static async ValueTask WriteAsync(Stream stream, IReadOnlyList<Term> terms, CancellationToken cancellationToken)
    {
        foreach (Term term in terms)
        {
            await stream.WriteAsync(Encoding.UTF8.GetBytes(Print(term) + "\n"), cancellationToken).ConfigureAwait(false);
        }

        await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
    }
}
