using System.Globalization;
using System.Text;
using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Terms;

/// <summary>Prints terms without spaces, such that the reader of the same dialect reads them back.</summary>
internal sealed class TermPrinter
{
    private const int ArgumentPriority = 999;

    private readonly StringBuilder text = new();
    private readonly Stack<(Term? Term, int Priority, string Literal)> pending = new();
    private readonly Dialect dialect;

    private TermPrinter(Dialect dialect) => this.dialect = dialect;

    public static string Print(Term term, Dialect dialect)
    {
        var printer = new TermPrinter(dialect);
        for (printer.Later(term, Dialect.MaxPriority); printer.pending.Count > 0;)
        {
            (Term? next, int priority, string literal) = printer.pending.Pop();
            printer.text.Append(literal);
            if (next is not null)
            {
                printer.Write(next, priority);
            }
        }

        return printer.text.ToString();
    }

    private static string Quote(string content, char quote)
    {
        var quoted = new StringBuilder().Append(quote);
        foreach (char letter in content)
        {
            _ = letter switch
            {
                '\n' => quoted.Append("\\n"),
                '\r' => quoted.Append("\\r"),
                '\t' => quoted.Append(letter),
                _ when letter == quote || letter == '\\' => quoted.Append('\\').Append(letter),
                _ when char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\uFFFD' =>
                    quoted.Append("\\u").Append(((int)letter).ToString("x4", CultureInfo.InvariantCulture)),
                _ => quoted.Append(letter),
            };
        }

        return quoted.Append(quote).ToString();
    }

    private static string RealText(double value)
    {
        string digits = value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
        return digits.Contains('.') ? digits : digits.Contains('e') ? digits.Replace("e", ".0e") : digits + ".0";
    }

    private void Later(Term term, int priority, string before = "") => pending.Push((term, priority, before));

    private void Later(string literal) => pending.Push((null, 0, literal));

    private void Write(Term term, int priority)
    {
        if (term.Is(Term.ListName, 2))
        {
            WriteList(term);
        }
        else if (dialect.HasBracesAndRadixNumbers && term is { Name: "{}", IsCallable: true, Arity: <= 1 })
        {
            text.Append('{');
            Later("}");
            Array.ForEach(term.Items, content => Later(content, Dialect.MaxPriority));
        }
        else if (term.Arity == 2 && InfixOf(term) is { } infix)
        {
            bool needsBrackets = infix.Priority > priority;
            Later(needsBrackets ? ")" : "");
            LaterOperand(term[1], infix.RightPriority, term.Name);
            LaterOperand(term[0], infix.LeftPriority, needsBrackets ? "(" : "");
        }
        else if (term.Kind == TermKind.Compound)
        {
            text.Append(term.Name == "[]" ? "'[]'" : NameText(term.Name));
            Later(")");
            for (int i = term.Arity - 1; i >= 0; i--)
            {
                Later(term[i], ArgumentPriority, i == 0 ? "(" : ",");
            }
        }
        else
        {
            text.Append(term.Kind switch
            {
                TermKind.Number => term.NumberValue.ToString(CultureInfo.InvariantCulture),
                TermKind.Real => RealText(term.RealValue),
                TermKind.Text => Quote(term.Name, '"'),
                TermKind.Variable => term.Name,
                _ => NameText(term.Name),
            });
        }
    }

    /// <summary>An operator that is a word would need spaces, so such a term is printed in the plain form.</summary>
    private Operator? InfixOf(Term term) =>
        term.Name is { Length: > 0 } name
            && !Lexer.ContinuesName(name[0])
            && name is not ("|" or "." or "..")
            && dialect.Infix.TryGetValue(name, out Operator? infix)
            ? infix
            : null;

    /// <summary>Brackets an operand whose first or last character could run into the operator's.</summary>
    private void LaterOperand(Term operand, int priority, string before)
    {
        bool isInfix = operand.Arity == 2 && InfixOf(operand) is not null;
        bool couldRunIn = operand.IsNumeric
            ? operand.RealValue < 0
            : operand.IsCallable && !isInfix && (Lexer.IsSymbols(operand.Name) || (operand.Arity == 0 && dialect.IsOperator(operand.Name)));
        Later(couldRunIn ? ")" : "");
        Later(operand, priority, before + (couldRunIn ? "(" : ""));
    }

    private void WriteList(Term list)
    {
        List<Term> items = [];
        for (; list.Is(Term.ListName, 2); list = list[1])
        {
            items.Add(list[0]);
        }

        Later("]");
        if (!list.Equals(Term.EmptyList))
        {
            Later(list, ArgumentPriority, "|");
        }

        for (int i = items.Count - 1; i >= 0; i--)
        {
            Later(items[i], ArgumentPriority, i == 0 ? "[" : ",");
        }
    }

    private string NameText(string name) =>
        name == "[]" || (Lexer.IsSymbols(name) && !name.Contains('.') && !name.Contains("/*"))
        || (name.Length > 0
            && Lexer.StartsAtom(name[0])
            && name.All(letter => Lexer.ContinuesName(letter) || (letter == '-' && dialect.HasHyphenatedNames)))
            ? name
            : Quote(name, '\'');
}
