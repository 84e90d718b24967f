namespace JoinGen.Coordination.Akl;

/// <summary>Returns whether a built-in goal holds, or null after adding the variable that it waits for.</summary>
internal delegate bool? BuiltIn(Cell[] arguments, Box box, List<Variable> awaited);

internal static class BuiltIns
{
    public static BuiltIn For(Term goal) => goal.Name switch
    {
        "fail" or "false" => (_, _, _) => false,
        "=" => (arguments, box, _) => box.Store.Unify(arguments[0], arguments[1]),
        "is" => (arguments, box, awaited) => Ground(arguments[1], awaited) is { } expression ? box.Store.Unify(arguments[0], Cell.From(Arithmetic.Evaluate(expression))) : null,
        "@<" or "@>" => Comparing((left, right) => TermWalks.Compare(left, right) is var order && goal.Name == "@<" ? order < 0 : order > 0),
        "var" or "nonvar" => (arguments, _, _) => arguments[0].Resolved() is Variable == (goal.Name == "var"),
        "nl" => (_, box, _) => Write(box, "\n"),
        "write" => (arguments, box, _) => Write(box, arguments[0].ToTerm(variable => Term.Variable($"_{variable.Age}")) is var term && term.Kind is TermKind.Atom or TermKind.Text ? term.Name : term.ToString()),
        "open_port" => (arguments, box, _) => box.Store.Unify(arguments[0], box.OpenPort(arguments[1])),
        "send" => Send,
        "functor" => Functor,
        "arg" => Argument,
        _ when goal.Arity == 2 => Comparing((left, right) => Arithmetic.Holds(Term.Of(goal.Name, left, right))),
        _ => (arguments, _, awaited) => Bound(arguments[0], awaited) is { } value ? HasType(value, goal.Name) : null,
    };

    private static BuiltIn Comparing(Func<Term, Term, bool> holds) =>
        (arguments, _, awaited) => Ground(arguments[0], awaited) is { } left && Ground(arguments[1], awaited) is { } right ? holds(left, right) : null;

    private static bool HasType(Cell value, string type) => type switch
    {
        "atom" => value is Constant { Term.Kind: TermKind.Atom },
        "atomic" => value is Constant or Whole,
        "number" => value is Whole or Constant { Term.Kind: TermKind.Real },
        "integer" => value is Whole,
        "float" => value is Constant { Term.Kind: TermKind.Real },
        "string" => value is Constant { Term.Kind: TermKind.Text },
        "compound" => value is Compound,
        _ => true,
    };

    private static Cell? Bound(Cell cell, List<Variable> awaited)
    {
        if (cell.Resolved() is not Variable variable)
        {
            return cell.Resolved();
        }

        awaited.Add(variable);
        return null;
    }

    private static Term? Ground(Cell cell, List<Variable> awaited)
    {
        if (Bound(cell, awaited) is null)
        {
            return null;
        }

        Variable? unbound = null;
        Term term = cell.ToTerm(variable => (unbound ??= variable).Age);
        return unbound is null || Bound(unbound, awaited) is not null ? term : null;
    }

    private static bool Write(Box box, string text)
    {
        box.Store.Write(text);
        return true;
    }

    private static bool? Send(Cell[] arguments, Box box, List<Variable> awaited)
    {
        if (Bound(arguments[1], awaited) is not { } target)
        {
            return null;
        }

        Port port = target as Port ?? throw new EvaluationException("The second argument of send is no port");
        Cell tail = port.Age < box.Age ? throw new EvaluationException("A guard or a bagof cannot send to a port outside it") : port.Tail ?? throw new EvaluationException("The port is closed");
        box.Store.SetTail(port, box.Store.NewVariable());
        return box.Store.Unify(tail, new Pair(arguments[0], port.Tail!)) && (arguments.Length == 2 || box.Store.Unify(arguments[2], port));
    }

    private static bool? Functor(Cell[] arguments, Box box, List<Variable> awaited)
    {
        Store store = box.Store;
        if (Bound(arguments[0], awaited) is { } term)
        {
            return store.Unify(arguments[1], term is Compound compound ? new Constant(compound.Name) : term) && store.Unify(arguments[2], Whole.Of(Cell.ArgumentsOf(term).Length));
        }

        return (Bound(arguments[1], awaited), Bound(arguments[2], awaited)) switch
        {
            (null, _) or (_, null) => null,
            (not Compound and var name, Whole { Value: 0 }) => store.Unify(arguments[0], name),
            (Constant { Term.Kind: TermKind.Atom } name, Whole { Value: > 0 and <= 1_000_000 } arity) =>
                store.Unify(arguments[0], Compound.Of(string.Intern(name.Term.Name), [.. Enumerable.Range(0, (int)arity.Value).Select(_ => store.NewVariable())])),
            _ => throw new EvaluationException("functor needs an atom, and an arity from 0 to 1000000"),
        };
    }

    private static bool? Argument(Cell[] arguments, Box box, List<Variable> awaited) => (Bound(arguments[0], awaited), Bound(arguments[1], awaited)) switch
    {
        (null, _) or (_, null) => null,
        (Whole { Value: var place }, Compound term) => place >= 1 && place <= term.Arguments.Length && box.Store.Unify(arguments[2], term.Arguments[place - 1]),
        _ => throw new EvaluationException("arg needs a whole number and a compound"),
    };
}
