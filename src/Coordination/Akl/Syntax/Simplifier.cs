using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>Removes each hiding from a statement, by renaming its variables, and the forms that are short for others.</summary>
internal sealed class Simplifier(TermReader reader)
{
    /// <summary>Every call that it has seen.</summary>
    public List<Term> Calls { get; } = [];

    public Term Simplify(Term statement) => Simplify(statement, [], depth: 0);

    private static Term Unless(Term statement) => Term.Of(";", Term.Of("->", statement, "fail"), "true");

    private static Term Hide(Term term, Dictionary<Term, Term> hidden) =>
        term.Substitute(variable => hidden.TryGetValue(variable, out Term? renamed) ? renamed : variable);

    private static Dictionary<Term, Term> Hiding(Term variables, Dictionary<Term, Term> outer)
    {
        Dictionary<Term, Term> hidden = new(outer);
        foreach (Term variable in Statements.VariablesOf(variables))
        {
            hidden[variable] = Term.Fresh();
        }

        return hidden;
    }

    private Term Simplify(Term statement, Dictionary<Term, Term> hidden, int depth)
    {
        Statements.CheckDepth(reader, statement, depth);
        Term Inner(Term part) => Simplify(part, hidden, depth + 1);

        switch (Statements.WithOperatorOutside(statement))
        {
            case { IsCallable: false }:
                throw reader.Error(statement, $"{statement} is no statement");
            case var guarded when Statements.OperatorOf(guarded) is not null:
                return Term.Of(guarded.Name, [.. guarded.Items.Select(Inner)]);
            case { Name: ",", Arity: 2 }:
                return Statements.Chain(",", [.. statement.Operands(",").Select(Inner)]);
            case { Name: ";", Arity: 2 }:
                return Statements.Chain(";", [.. Statements.Branches(statement).Select(Inner)]);
            case { Name: "&", Arity: 2 }:
                return Term.Of(",", Term.Of("?", Inner(statement[0]), Inner(statement[1])), "true");
            case { Name: ":", Arity: 2 }:
                return statement[0].Operands(",").FirstOrDefault(part => part.Kind != TermKind.Variable) is { } wrong
                    ? throw reader.Error(wrong, "Only variables can be hidden. Put the hiding in brackets")
                    : Simplify(statement[1], Hiding(statement[0], hidden), depth + 1);
            case { Name: "bagof" or "unordered_bagof", Arity: 2 or 3 } when statement.Arity == 3 || statement[0].Is("\\", 2):
                Term bag = statement.Arity == 3 ? statement : statement[0];
                Dictionary<Term, Term> own = Hiding(bag[0], hidden);
                Term list = Hide(statement[statement.Arity - 1], hidden);
                return Term.Of(Definition.Lifted + statement.Name, Hide(bag[0], own), Simplify(bag[1], own, depth + 1), list);
            case { Name: "bagof" or "unordered_bagof", Arity: 2 }:
                // The abstraction is known only when the goal runs.
                Term item = Term.Fresh();
                return Inner(Term.Of(statement.Name, item, Term.Of("call", statement[0], item), statement[1]));
            case { Name: "numberof", Arity: 2 } when statement[0].Is("\\", 2) || statement[0].Kind == TermKind.Variable:
                Term all = Term.Fresh();
                return Inner(Term.Of(",", Term.Of("unordered_bagof", statement[0], all), Term.Of("list_to_length", all, statement[1])));
            case { Name: "\\+", Arity: 1 }:
                return Unless(Inner(statement[0]));
            case { Name: "\\=" or "\\==", Arity: 2 }:
                return Unless(Hide(Term.Of("=", statement.Items), hidden));
            case { Name: "==", Arity: 2 }:
                return Term.Of(",", Term.Of("->", Hide(Term.Of("=", statement.Items), hidden), "true"), "true");
            default:
                Calls.Add(statement);
                return Hide(statement, hidden);
        }
    }
}
