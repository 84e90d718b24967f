using System.Globalization;
using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Reading;

/// <summary>
/// The one operator-precedence reader of all the languages. It recurses only into brackets, so a chain of operators may have any length.
/// </summary>
internal sealed class TermReader
{
    public const int MaxNesting = 256;

    private readonly Dialect dialect;
    private readonly Lexer lexer;
    private readonly Dictionary<Term, int> places = new(new SameTerm());
    private Token previous;
    private int nesting;

    public TermReader(Script script, Dialect dialect)
    {
        Script = script;
        this.dialect = dialect;
        lexer = new Lexer(script, dialect);
        previous = Current = lexer.Next();
    }

    public Script Script { get; }

    /// <summary>The next token, for a language with syntax of its own between terms.</summary>
    public Token Current { get; private set; }

    public bool IsAtEnd => Current.Kind == TokenKind.EndOfScript;

    /// <summary>An error at the place where a term that this reader made begins.</summary>
    public ScriptException Error(Term term, string message, string id = ScriptErrors.Meaningless) =>
        Script.Error(PlaceOf(term), id, message);

    public ScriptException Warning(Term term, string message, string id) => Script.Error(PlaceOf(term), id, message, severity: "warning");

    /// <summary>Gives a term that stands for another that one's place.</summary>
    public Term Like(Term original, Term replacement) => Placed(replacement, PlaceOf(original));

    public Token Advance()
    {
        previous = Current;
        Current = lexer.Next();
        return previous;
    }

    /// <summary>Reads a script that is one term, with or without a full stop.</summary>
    public Term ReadWhole()
    {
        Term term = Read();
        if (Current.Kind == TokenKind.Stop)
        {
            Advance();
        }

        return IsAtEnd ? term : throw Expected("an operator or the end");
    }

    public Term ReadClause()
    {
        Term term = Read();
        return Current.Kind == TokenKind.Stop && Advance() is not null
            ? term
            : throw Expected("an operator, or a full stop to end the clause");
    }

    /// <summary>Reads as long a term as the tokens make. In an argument, a comma or a bar ends it.</summary>
    public Term Read(bool isArgument = false)
    {
        Stack<Operand> operands = new();
        Stack<(Token Token, Operator Operator, bool IsPrefix)> operators = new();
        while (true)
        {
            Token token = Advance();
            if ((token.Kind == TokenKind.Name || token.Is("|"))
                && dialect.Prefix.TryGetValue(token.Text, out Operator? prefix)
                && StartsOperand(token))
            {
                operators.Push((token, prefix, true));
                continue;
            }

            operands.Push(new Operand(Placed(ReadPrimary(token), token.Start), token.Start));
            bool mayBeInfix = Current.Kind == TokenKind.Name || (!isArgument && (Current.Is(",") || Current.Is("|")));
            Operator? infix = mayBeInfix && dialect.Infix.TryGetValue(Current.Text, out Operator? found) ? found : null;
            while (operators.Count > 0 && (infix is null || operators.Peek().Operator.Priority <= infix.LeftPriority))
            {
                Reduce(operators.Pop(), operands);
            }

            if (infix is null)
            {
                return operands.Pop().Term;
            }

            if (operators.Count > 0 && infix.Priority > operators.Peek().Operator.RightPriority)
            {
                throw Script.Error(
                    Current.Start,
                    ScriptErrors.Syntax,
                    $"{Current} cannot follow {operators.Peek().Token} without brackets");
            }

            operators.Push((Advance(), infix, false));
        }
    }

    public ScriptException Expected(string what) =>
        Script.Error(IsAtEnd ? previous.End : Current.Start, ScriptErrors.Syntax, $"Expected {what}, not {Current}");

    /// <summary>
    /// Whether what follows a prefix operator is its operand. It is not in <c>-(a)</c>, <c>-1</c>, <c>f(-)</c> or <c>- = x</c>.
    /// </summary>
    private bool StartsOperand(Token prefix) => Current.Kind switch
    {
        TokenKind.Punctuation =>
            Current.Is("[") || Current.Is("{") || (Current.Is("(") && (Current.Start > prefix.End || prefix.Text is "|" or "!")),
        TokenKind.Number => prefix.Text != "-" || Current.Start > prefix.End,
        TokenKind.Name => !dialect.Infix.ContainsKey(Current.Text) || dialect.Prefix.ContainsKey(Current.Text),
        _ => Current.Kind is not (TokenKind.Stop or TokenKind.EndOfScript),
    };

    private void Reduce((Token Token, Operator Operator, bool IsPrefix) pending, Stack<Operand> operands)
    {
        Operand right = operands.Pop();
        Operand? left = pending.IsPrefix ? null : operands.Pop();
        int start = left?.Start ?? pending.Token.Start;
        operands.Push(
            new Operand(Placed(Term.Of(pending.Token.Text, left is null ? [right.Term] : [left.Term, right.Term]), start), start));
    }

    private Term ReadPrimary(Token token) => token.Kind switch
    {
        TokenKind.Number => Number(token.Text, token.Start),
        TokenKind.Text => Term.Text(token.Text),
        TokenKind.Variable when !IsOpenedRightAfter(token) => Term.Variable(
            token.Text.Contains('-') ? throw Script.Error(token.Start, ScriptErrors.Syntax, "A variable cannot contain '-'") : token.Text),
        TokenKind.Name when token.Text == "-" && Current.Kind == TokenKind.Number && Current.Start == token.End =>
            Number("-" + Advance().Text, token.Start),
        TokenKind.Name or TokenKind.QuotedName =>
            IsOpenedRightAfter(token) ? Nested(Advance(), ")", () => Term.Of(token.Text, [.. ReadArguments()])) : Term.Atom(token.Text),
        _ when token.Is("(") => Nested(token, ")", () => Read()),
        _ when token.Is("{") && dialect.HasBracesAndRadixNumbers =>
            Nested(token, "}", () => Current.Is("}") ? "{}" : Term.Of("{}", Read())),
        _ when token.Is("|") && dialect.Prefix.ContainsKey("|") && (Current.Is(",") || Current.Kind == TokenKind.Stop) => Term.Atom("|"),
        _ when token.Is("[") => Nested(token, "]", ReadList),
        TokenKind.Variable when dialect.CallsVariables =>
            Nested(Advance(), ")", () => Term.Of("call", [Term.Variable(token.Text), .. ReadArguments()])),
        TokenKind.Variable => throw Script.Error(
            token.Start,
            ScriptErrors.Syntax,
            $"{token} is a variable, and cannot have arguments. A name starts with a small letter"),
        _ => throw Script.Error(token.Start, ScriptErrors.Syntax, $"Expected a term, not {token}"),
    };

    /// <summary>Where no operator is a word, a space before the arguments of a name is harmless.</summary>
    private bool IsOpenedRightAfter(Token name) =>
        Current.Is("(") && (Current.Start == name.End || (dialect.HasHyphenatedNames && !dialect.IsOperator(name.Text)));

    private Term Nested(Token open, string close, Func<Term> read)
    {
        if (++nesting > MaxNesting)
        {
            throw Script.Error(open.Start, ScriptErrors.TooLarge, $"Brackets may nest {MaxNesting} deep");
        }

        Term term = read();
        if (!Current.Is(close))
        {
            throw IsAtEnd
                ? Script.Error(open.Start, ScriptErrors.Syntax, $"This {open} is not closed")
                : Expected($"an operator or '{close}'");
        }

        Advance();
        nesting--;
        return term;
    }

    private List<Term> ReadArguments()
    {
        List<Term> arguments = [Read(isArgument: true)];
        while (Current.Is(","))
        {
            Advance();
            arguments.Add(Read(isArgument: true));
        }

        return arguments;
    }

    private Term ReadList() => Current.Is("]")
        ? Term.Atom("[]")
        : Term.List(ReadArguments(), Current.Is("|") && Advance() is not null ? Read(isArgument: true) : Term.EmptyList);

    private Term Number(string digits, int start) =>
        long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole) ? Term.Number(whole)
        : digits.IndexOfAny(['.', 'e', 'E']) >= 0
            && double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double real)
            && !double.IsInfinity(real)
            ? Term.Real(real)
        : throw Script.Error(start, ScriptErrors.TooLarge, "This number does not fit in 64 bits");

    private int PlaceOf(Term term) => places.TryGetValue(term, out int offset) ? offset : 0;

    private Term Placed(Term term, int offset)
    {
        places[term] = places.TryGetValue(term, out int inner) ? inner : offset;
        return term;
    }

    private sealed record Operand(Term Term, int Start);

    private sealed class SameTerm : IEqualityComparer<Term>
    {
        public bool Equals(Term? left, Term? right) => ReferenceEquals(left, right);

        public int GetHashCode(Term term) => RuntimeHelpers.GetHashCode(term);
    }
}
