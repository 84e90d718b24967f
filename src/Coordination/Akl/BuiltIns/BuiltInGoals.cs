using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>
/// Returns whether a built-in goal holds, or null after adding the variable that it waits for to <see cref="Box.Awaited"/>.
/// </summary>
internal delegate bool? BuiltIn(Cell[] arguments, Box box);

/// <summary>The goals that the machine itself decides.</summary>
internal static class BuiltInGoals
{
    private const int MostArguments = 1_000_000;

    public static BuiltIn For(Term goal) => goal.Name switch
    {
        _ when !Definition.IsBuiltIn(goal) && !Library.IsNative(goal.Name, goal.Arity) =>
            (arguments, box) => box.Store.Surroundings.LoadedFiles.Call(goal, arguments, box),
        "true" => (_, _) => true,
        "fail" or "false" => (_, _) => false,
        "=" => (arguments, box) => box.Store.Unify(arguments[0], arguments[1]),
        "is" => Evaluate,
        "@<" => Comparing((left, right) => TermWalks.Compare(left, right) < 0),
        "@>" => Comparing((left, right) => TermWalks.Compare(left, right) > 0),
        "var" => (arguments, _) => arguments[0].Resolved() is Variable,
        "nonvar" => (arguments, _) => arguments[0].Resolved() is not Variable,
        "nl" or "write" => (arguments, box) => box.Store.Surroundings.Output.Serve(goal.Name, arguments, box),
        "stdin" => (arguments, box) => box.Store.Unify(arguments[0], box.Store.Surroundings.Input),
        "stdout" => (arguments, box) => box.Store.Unify(arguments[0], box.Store.Surroundings.Output),
        "stderr" => (arguments, box) => box.Store.Unify(arguments[0], box.Store.Surroundings.Error),
        "call" => (arguments, box) => box.Store.Surroundings.MetaCalls.Call(arguments, box),
        "load" or "load_quietly" => (arguments, box) => box.Store.Surroundings.LoadedFiles.Load(arguments, box),
        "statistics" => Statistics,
        "open_port" => OpenPort,
        "send" => Send,
        "functor" => Functor,
        "arg" => Argument,
        _ when goal.Arity == 2 => Comparing((left, right) => Arithmetic.Holds(Term.Of(goal.Name, left, right))),
        _ => (arguments, box) => Bound(arguments[0], box) is { } value ? HasType(value, goal.Name) : null,
    };

    /// <summary>The value of a cell, or null if the goal must wait for it.</summary>
    public static Cell? Bound(Cell cell, Box box)
    {
        if (cell.Resolved() is not Variable variable)
        {
            return cell.Resolved();
        }

        box.Awaited.Add(variable);
        return null;
    }

    /// <summary>The value of a cell, or null if the goal must wait for some part of it.</summary>
    public static Term? Ground(Cell cell, Box box)
    {
        if (Bound(cell, box) is null)
        {
            return null;
        }

        Cell? unbound = null;
        Term term = cell.ToTerm(variable =>
        {
            unbound ??= variable;
            return Term.EmptyList;
        });
        return unbound is null || Bound(unbound, box) is not null ? term : null;
    }

    private static bool? Evaluate(Cell[] arguments, Box box) =>
        Ground(arguments[1], box) is { } expression ? box.Store.Unify(arguments[0], Arithmetic.Evaluate(expression).ToCell()) : null;

    private static BuiltIn Comparing(Func<Term, Term, bool> holds) =>
        (arguments, box) => Ground(arguments[0], box) is { } left && Ground(arguments[1], box) is { } right ? holds(left, right) : null;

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

    /// <summary>Gives a total, and how much it has grown since it was last asked for.</summary>
    private static bool? Statistics(Cell[] arguments, Box box)
    {
        if (Ground(arguments[0], box) is not { } key)
        {
            return null;
        }

        Surroundings run = box.Store.Surroundings;
        long total = key.Name switch
        {
            "runtime" => (long)run.Elapsed.TotalMilliseconds,
            "nondet" => run.Splits,
            "gctime" or "garbage_collection" => (long)GC.GetTotalPauseDuration().TotalMilliseconds,

            // AGENTS copies at each split, and times that. Here a split copies nothing.
            "copytime" => 0,
            _ => throw new EvaluationException($"There are no statistics of {key}. There are runtime, nondet, gctime and copytime"),
        };
        long growth = total - run.LastStatistics.GetValueOrDefault(key.Name);
        run.LastStatistics[key.Name] = total;
        return box.Store.Unify(arguments[1], Term.List(total, growth).ToCell());
    }

    private static bool? OpenPort(Cell[] arguments, Box box)
    {
        var port = new Port(arguments[1], box.Store.Epoch);
        box.Ports = box.Ports.Push(port);
        return box.Store.Unify(arguments[0], port);
    }

    private static bool? Send(Cell[] arguments, Box box)
    {
        Cell? target = Bound(arguments[1], box);
        bool? isSent = target switch
        {
            null => null,
            Port port => Append(arguments[0], port, box),
            StandardPort port => port.Serve(arguments[0], box),
            _ => throw new EvaluationException("The second argument of send is no port"),
        };
        return isSent == true && arguments.Length == 3 ? box.Store.Unify(arguments[2], target!) : isSent;
    }

    private static bool Append(Cell message, Port port, Box box)
    {
        if (!box.Scope.Contains(port.Epoch))
        {
            throw new EvaluationException("A guard or a bagof cannot send to a port outside it");
        }

        Cell tail = port.Tail ?? throw new EvaluationException("The port is closed");
        Variable rest = box.Store.NewVariable();
        box.Store.SetTail(port, rest);
        return box.Store.Unify(tail, new Pair(message, rest));
    }

    private static bool? Functor(Cell[] arguments, Box box)
    {
        Store store = box.Store;
        if (Bound(arguments[0], box) is { } term)
        {
            return store.Unify(arguments[1], term is Compound compound ? new Constant(compound.Name) : term)
                && store.Unify(arguments[2], Whole.Of(Cell.ArgumentsOf(term).Length));
        }

        switch (Bound(arguments[1], box), Bound(arguments[2], box))
        {
            case (null, _) or (_, null):
                return null;
            case (not Compound and var name, Whole { Value: 0 }):
                return store.Unify(arguments[0], name);
            case (Constant { Term.Kind: TermKind.Atom } name, Whole { Value: > 0 and <= MostArguments } arity):
                Cell[] parts = [.. Enumerable.Range(0, (int)arity.Value).Select(_ => store.NewVariable())];
                return store.Unify(arguments[0], Compound.Of(string.Intern(name.Term.Name), parts));
            default:
                throw new EvaluationException($"functor needs an atom, and an arity from 0 to {MostArguments}");
        }
    }

    private static bool? Argument(Cell[] arguments, Box box) => (Bound(arguments[0], box), Bound(arguments[1], box)) switch
    {
        (null, _) or (_, null) => null,
        (Whole { Value: var place }, Compound { Arguments: var parts }) =>
            place >= 1 && place <= parts.Length && box.Store.Unify(arguments[2], parts[place - 1]),

        // As the manual of AGENTS says, and its programs expect of a guard.
        _ => false,
    };
}
