using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>What <c>stdout</c> and <c>stderr</c> give.</summary>
internal sealed class OutputPort(TextWriter output) : StandardPort
{
    private const int MostRepeats = 10_000;

    private readonly ConditionalWeakTable<Cell, Term> names = [];
    private long named;

    public override bool? Serve(string name, Cell[] arguments, Box box)
    {
        string? text = (name, arguments) switch
        {
            ("nl", []) => "\n",
            ("fflush", []) => "",
            ("write", [var term]) => Show(term, isQuoted: false),
            ("writeq", [var term]) => Show(term, isQuoted: true),
            ("puts" or "putd" or "putf", [var value]) => BuiltInGoals.Bound(value, box) is null ? null : Show(value, isQuoted: false),
            ("putc", [var code]) => BuiltInGoals.Ground(code, box) is { } number ? Letter(number) : null,
            ("format", [var pattern, var values]) => Format(pattern, values, box),
            _ => throw new EvaluationException(
                $"An output port takes write, writeq, nl, format, putc, puts, putd, putf and fflush, and not {name}/{arguments.Length}"),
        };
        if (text is null)
        {
            return null;
        }

        output.Write(text);
        if (name == "fflush")
        {
            output.Flush();
        }

        return true;
    }

    private static string Letter(Term code) => code.Kind == TermKind.Number
        && code.NumberValue is >= 0 and <= int.MaxValue
        && Rune.IsValid((int)code.NumberValue)
        ? char.ConvertFromUtf32((int)code.NumberValue)
        : throw new EvaluationException($"{code} is not the code of a character");

    /// <summary>An atom, a text or a list of codes.</summary>
    private static string TextOf(Term term) => term.AsList() is { } codes ? string.Concat(codes.Select(Letter)) : term.Name;

    /// <summary>Each cycle gets a name, and follows as in <c>f(_0) where _0 = f(_0)</c>.</summary>
    private string Show(Cell cell, bool isQuoted)
    {
        HashSet<Cell> cycles = Conversions.CyclesIn([cell]);
        string Print(Cell part) => TermPrinter.Print(part.ToTerm(NameOf, cycles), AklReader.Dialect);
        if (!isQuoted && cell.Resolved() is Constant { Term: { Kind: TermKind.Atom or TermKind.Text } plain })
        {
            return plain.Name;
        }

        return cycles.Count == 0
            ? Print(cell)
            : $"{Print(cell)} where {string.Join(", ", cycles.Select(cycle => $"{NameOf(cycle)} = {Print(cycle)}"))}";
    }

    private Term NameOf(Cell cell) => names.GetValue(cell, _ => Term.Variable($"_{named++}"));

    /// <summary>Null if it must wait.</summary>
    private string? Format(Cell patternCell, Cell list, Box box)
    {
        Queue<Cell> values = [];
        Cell? rest = BuiltInGoals.Bound(list, box);
        for (; rest is Pair pair; rest = BuiltInGoals.Bound(pair.Rest, box))
        {
            box.Store.Surroundings.CountStep();
            values.Enqueue(pair.First);
        }

        if (rest is null || BuiltInGoals.Ground(patternCell, box) is not { } patternTerm)
        {
            return null;
        }

        // A single value needs no list.
        values = rest == Constant.EmptyList ? values : new([list]);
        string pattern = TextOf(patternTerm);
        var text = new StringBuilder();
        for (int at = 0; at < pattern.Length; at++)
        {
            string? piece = pattern[at] == '~' ? Directive(pattern, ref at, values, box) : pattern[at].ToString();
            if (piece is null)
            {
                return null;
            }

            text.Append(piece);
        }

        return text.ToString();
    }

    private string? Directive(string pattern, ref int at, Queue<Cell> values, Box box)
    {
        int? count = null;
        for (at++; at < pattern.Length && char.IsAsciiDigit(pattern[at]); at++)
        {
            count = Math.Min(MostRepeats, ((count ?? 0) * 10) + pattern[at] - '0');
        }

        char letter = at < pattern.Length ? pattern[at] : ' ';
        if (letter is 'n' or '~')
        {
            return new string(letter == 'n' ? '\n' : '~', count ?? 1);
        }

        Cell value = values.TryDequeue(out Cell? next) ? next : throw new EvaluationException($"format has no value left for ~{letter}");
        return letter switch
        {
            'i' => "",
            'w' or 'q' => Show(value, isQuoted: letter == 'q'),
            _ => BuiltInGoals.Ground(value, box) is { } ground ? Directive(letter, count, ground) : null,
        };
    }

    private static string Directive(char letter, int? count, Term value) => letter switch
    {
        'a' or 's' when !value.IsNumeric => TextOf(value),
        'a' or 'd' when value.IsNumeric => value.ToString(),
        'c' => string.Concat(Enumerable.Repeat(Letter(value), count ?? 1)),
        'e' or 'f' or 'g' when value.IsNumeric => value.RealValue.ToString($"{letter}{count ?? 6}", CultureInfo.InvariantCulture),
        _ => throw new EvaluationException($"format cannot print {value} with ~{letter}. It has ~w ~q ~a ~s ~c ~d ~e ~f ~g ~i ~n and ~~"),
    };
}
