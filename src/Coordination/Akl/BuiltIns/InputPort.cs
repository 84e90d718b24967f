using System.Text;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>What <c>stdin</c> gives. The whole run waits while it reads.</summary>
internal sealed class InputPort(TextReader input) : StandardPort
{
    public override bool? Serve(string name, Cell[] arguments, Box box) => (name, arguments) switch
    {
        ("getc", [var code]) => box.Store.Unify(code, Whole.Of(input.Read())),
        ("read", [var term]) => Read(term, box.Store),
        _ => throw new EvaluationException($"Standard input takes read/1 and getc/1, and not {name}/{arguments.Length}"),
    };

    private bool Read(Cell target, Store store)
    {
        // A clause's own matching gives the term its variables, however deep it is.
        Term term = ReadTerm();
        var clause = new Clause(new FlatClause(Term.Of("read", term), [], []), ProcedureTable.OfProgram([]));
        var frame = new Cell?[clause.Slots];
        return Template.Match(clause.Head, [target], frame, store) && Reducer.Enter(store.Active, clause.Guard, frame);
    }

    private Term ReadTerm()
    {
        var text = new StringBuilder();
        while (text.Length <= Script.MaxLength && input.Read() is >= 0 and int letter)
        {
            text.Append((char)letter);
            if (text.Length > 1 && text[^2] == '.' && char.IsWhiteSpace(text[^1]) && EndsWithStop(text.ToString()))
            {
                break;
            }
        }

        try
        {
            var reader = new TermReader(new Script("input", text.ToString()), AklReader.Dialect);
            return reader.IsAtEnd ? "end_of_file" : reader.ReadWhole();
        }
        catch (ScriptException mistake)
        {
            throw new EvaluationException($"What was read is no term: {mistake.Reason}");
        }
    }

    /// <summary>A dot and a space may also stand in quotes or in a comment.</summary>
    private static bool EndsWithStop(string text)
    {
        try
        {
            var lexer = new Lexer(new Script("input", text), AklReader.Dialect);
            TokenKind kind;
            do
            {
                kind = lexer.Next().Kind;
            }
            while (kind is not (TokenKind.Stop or TokenKind.EndOfScript));
            return kind == TokenKind.Stop;
        }
        catch (ScriptException)
        {
            return text.EndsWith('\n');
        }
    }
}
