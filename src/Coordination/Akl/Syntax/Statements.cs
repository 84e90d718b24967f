using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>The forms of statements.</summary>
internal static class Statements
{
    public static GuardOperator? OperatorOf(Term term) => term.Arity is 1 or 2 ? OperatorNamed(term.Name) : null;

    public static bool IsChoice(Term term) => term.Is(";", 2) || OperatorOf(term) is not null;

    /// <summary>Whether it is no call, but a construct that the reader turns into calls.</summary>
    public static bool IsConstruct(Term term) =>
        IsChoice(term) || (term.Name, term.Arity) is ("," or ":" or "&" or "\\=" or "\\==" or "==" or "@", 2) or ("\\+", 1);

    public static Term Chain(string name, IEnumerable<Term> operands) =>
        operands.Reverse().Aggregate((rest, first) => Term.Of(name, first, rest));

    /// <summary>A choice in brackets that is the first branch of another stays a choice of its own.</summary>
    public static IEnumerable<Term> Branches(Term choice)
    {
        for (; choice.Is(";", 2); choice = choice[1])
        {
            yield return choice[0];
        }

        yield return choice;
    }

    /// <summary>Reads an operator that stands among the goals, as in <c>X > 0, !, p(X)</c>, as one between a guard and a body.</summary>
    public static Term WithOperatorOutside(Term branch)
    {
        List<Term> goals = [.. branch.Operands(",")];
        int at = goals.FindIndex(goal => goal.Kind == TermKind.Atom && OperatorNamed(goal.Name) is not null);
        return at < 0
            ? branch
            : Term.Of(goals[at].Name, Chain(",", [.. goals.Take(at), "true"]), Chain(",", [.. goals.Skip(at + 1), "true"]));
    }

    public static IEnumerable<Term> VariablesOf(Term term) =>
        term.Parts(part => !part.IsGround).Where(part => part.Kind == TermKind.Variable);

    /// <exception cref="ScriptException">The statement is nested too deeply.</exception>
    public static void CheckDepth(TermReader reader, Term statement, int depth)
    {
        if (depth > TermReader.MaxNesting)
        {
            throw reader.Error(statement, $"Statements may nest {TermReader.MaxNesting} deep", ScriptErrors.TooLarge);
        }
    }

    private static GuardOperator? OperatorNamed(string name) => name switch
    {
        "?" => GuardOperator.Nondeterminate,
        "??" => GuardOperator.QuietNondeterminate,
        "->" => GuardOperator.Conditional,
        "|" => GuardOperator.Committed,
        "!" => GuardOperator.Cut,
        _ => null,
    };
}
