using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;

namespace JoinGen.Cli.Languages;

/// <summary>Answers one query a line, over the clauses that have been typed or loaded so far.</summary>
internal sealed class AklRepl(Settings settings)
    : Repl(settings.Terminal, "akl", "Type a query; a clause with :- or :=; or load FILE. Also: reset, quit.")
{
    private string clauses = "";

    protected override void Reset() => clauses = "";

    protected override void Evaluate(string line)
    {
        string? added = line.StartsWith("load ", StringComparison.Ordinal) ? ScriptFiles.Load(line[5..].Trim()).Text
            : new TermReader(new Script("input", line), AklReader.Dialect).ReadWhole() is { Name: ":-" or ":=", Arity: 2 }
                ? $"{line.TrimEnd('.')} ."
            : null;

        // A clause that has a mistake is not kept.
        var program = new AklScript(new Script("input", clauses + added));
        if (added is null)
        {
            program.Run(settings with { Query = line }, new Report(Terminal, isJson: false));
        }
        else
        {
            clauses += added + "\n";
        }
    }
}
