namespace JoinGen.Coordination.Terms;

/// <summary>A goal or an expression that has no meaning for the values that it met.</summary>
internal sealed class EvaluationException(string message, bool isLimit = false) : Exception(message)
{
    /// <summary>Whether it might have had one, had a limit not cut it short.</summary>
    public bool IsLimit => isLimit;
}

/// <summary>The meaning of <c>is</c> and of the comparisons.</summary>
internal static class Arithmetic
{
    /// <summary>Up to this depth an expression is evaluated on the call stack, which is faster.</summary>
    private const int MostRecursion = 64;

    public static bool IsComparison(Term goal) => goal is { Arity: 2, Name: "<" or ">" or "=<" or ">=" or "=:=" or "=\\=" };

    /// <exception cref="EvaluationException">An operand is no number.</exception>
    public static bool Holds(Term comparison)
    {
        Term left = Evaluate(comparison[0]);
        Term right = Evaluate(comparison[1]);
        int order = left.Kind == TermKind.Number && right.Kind == TermKind.Number
            ? left.NumberValue.CompareTo(right.NumberValue)
            : left.RealValue.CompareTo(right.RealValue);
        return comparison.Name switch
        {
            "<" => order < 0,
            ">" => order > 0,
            "=<" => order <= 0,
            ">=" => order >= 0,
            "=:=" => order == 0,
            _ => order != 0,
        };
    }

    /// <exception cref="EvaluationException">The expression has no value.</exception>
    public static Term Evaluate(Term expression, int depth = 0)
    {
        if (expression.IsNumeric)
        {
            return expression;
        }

        if (depth > MostRecursion)
        {
            return EvaluateOnHeap(expression);
        }

        Term left = Evaluate(Operation(expression)[0], depth + 1);
        return Apply(expression, left, expression.Arity == 2 ? Evaluate(expression[1], depth + 1) : left);
    }

    /// <summary>A chain of operators is as deep as it is long.</summary>
    private static Term EvaluateOnHeap(Term expression)
    {
        Stack<Term> values = new();
        Stack<(Term Part, bool HasOperands)> pending = new();
        pending.Push((expression, false));
        while (pending.Count > 0)
        {
            (Term part, bool hasOperands) = pending.Pop();
            if (part.IsNumeric)
            {
                values.Push(part);
            }
            else if (hasOperands)
            {
                Term right = values.Pop();
                values.Push(Apply(part, part.Arity == 2 ? values.Pop() : right, right));
            }
            else
            {
                pending.Push((Operation(part), true));
                for (int operand = part.Arity - 1; operand >= 0; operand--)
                {
                    pending.Push((part[operand], false));
                }
            }
        }

        return values.Pop();
    }

    private static Term Operation(Term expression) => expression switch
    {
        { Kind: TermKind.Compound, Arity: <= 2 } => expression,
        { Kind: TermKind.Variable } => throw new EvaluationException("A variable in arithmetic has no value"),
        _ => throw new EvaluationException($"{expression} is not a number"),
    };

    private static Term Apply(Term expression, Term left, Term right)
    {
        try
        {
            return (left.Kind == TermKind.Number && right.Kind == TermKind.Number
                ? Whole(expression, left.NumberValue, right.NumberValue)
                : null)
                ?? Real(expression, left.RealValue, right.RealValue);
        }
        catch (Exception exception) when (exception is ArithmeticException or ArgumentOutOfRangeException)
        {
            throw new EvaluationException($"{expression} {(right.RealValue == 0 ? "divides by zero" : "is too large")}");
        }
    }

    private static long? Whole(Term operation, long left, long right) => (operation.Name, operation.Arity) switch
    {
        ("+", 2) => checked(left + right),
        ("-", 2) => checked(left - right),
        ("*", 2) => checked(left * right),
        ("//", 2) => left / right,
        ("rem", 2) => left % right,
        ("mod", 2) => left % right is var rest && rest != 0 && rest < 0 != right < 0 ? rest + right : rest,
        ("min", 2) => Math.Min(left, right),
        ("max", 2) => Math.Max(left, right),
        ("-", 1) => checked(-left),
        ("+", 1) => left,
        ("abs", 1) => Math.Abs(left),
        ("/\\", 2) => left & right,
        ("\\/", 2) => left | right,
        ("#" or "xor", 2) => left ^ right,
        ("\\", 1) => ~left,
        ("<<", 2) => Shift(left, right),
        (">>", 2) => Shift(left, checked(-right)),
        ("integer", 1) => left,
        _ => null,
    };

    private static long Shift(long value, long places)
    {
        const int MostPlaces = 63;
        if (places <= 0)
        {
            return value >> (int)-Math.Max(places, -MostPlaces);
        }

        long shifted = value << (int)Math.Min(places, MostPlaces);
        return value == 0 || (places <= MostPlaces && shifted >> (int)places == value) ? shifted : throw new OverflowException();
    }

    private static Term Real(Term operation, double left, double right) => operation.Is("integer", 1)
        ? checked((long)left)
        : Term.Real((operation.Name, operation.Arity) switch
        {
            ("+", 2) => left + right,
            ("-", 2) => left - right,
            ("*", 2) => left * right,
            ("/", 2) => left / right,
            ("min", 2) => Math.Min(left, right),
            ("max", 2) => Math.Max(left, right),
            ("-", 1) => -left,
            ("+", 1) => left,
            ("abs", 1) => Math.Abs(left),
            ("float", 1) => left,
            ("//" or "rem" or "mod" or "/\\" or "\\/" or "#" or "xor" or "<<" or ">>", 2) or ("\\", 1) =>
                throw new EvaluationException($"{operation} needs whole numbers"),
            _ => throw new EvaluationException(
                $"There is no function {operation.Name}/{operation.Arity}. "
                + "There are + - * / // mod rem min max abs integer float and those on bits"),
        });
}
