using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>Runs the terms that one run gives to <c>call</c>.</summary>
internal sealed class MetaCalls(ProcedureTable procedures)
{
    private const string Construct = "$call";

    private readonly Dictionary<(string Name, int Arity), Call> plainCalls = [];

    /// <summary>By the construct's shape, which has a variable in place of each call and each term.</summary>
    private readonly Dictionary<Term, Call> constructs = [];

    /// <param name="arguments">A statement, and further arguments for it.</param>
    /// <param name="box">The box to run it in.</param>
    public bool? Call(Cell[] arguments, Box box)
    {
        if (BuiltInGoals.Bound(arguments[0], box) is not { } statement)
        {
            return null;
        }

        string name = NameOf(statement) ?? throw new EvaluationException("call needs an atom or a compound");
        Cell[] parts = [.. Cell.ArgumentsOf(statement), .. arguments.AsSpan(1)];
        if (IsConstruct(name, parts.Length))
        {
            List<Cell> leaves = [];
            Term shape = ShapeOf(Compound.Of(name, parts), leaves, depth: 0);
            box.Push(CallOf(shape, leaves.Count), [.. leaves]);
        }
        else
        {
            box.Push(CallOf(name, parts.Length), parts);
        }

        return true;
    }

    private static string? NameOf(Cell statement) => statement switch
    {
        Compound compound => compound.Name,
        Constant { Term.Kind: TermKind.Atom } atom => atom.Term.Name,
        _ => null,
    };

    private static bool IsConstruct(string name, int arity) => name switch
    {
        ":" or "bagof" or "unordered_bagof" =>
            throw new EvaluationException($"call cannot hide variables, as {Term.Atom(name)} does. Put that in a clause"),
        _ => arity <= 2 && Statements.IsConstruct(Term.Of(name, [.. Enumerable.Repeat(Term.EmptyList, arity)])),
    };

    private static Term LeafNumbered(int number) => Term.Variable($"_{number}");

    private static Term ShapeOf(Cell statement, List<Cell> leaves, int depth)
    {
        Term Leaf(Cell cell)
        {
            leaves.Add(cell);
            return LeafNumbered(leaves.Count - 1);
        }

        // What lies deeper gets a call of its own.
        if (statement.Resolved() is not Structure { Name: var name, Arguments: var parts }
            || !IsConstruct(name, parts.Length)
            || depth > TermReader.MaxNesting / 4)
        {
            return Term.Of("call", Leaf(statement));
        }

        bool hasTerms = name is "\\=" or "\\==" or "==" or "@";
        return Term.Of(name, Array.ConvertAll(parts, part => hasTerms ? Leaf(part) : ShapeOf(part, leaves, depth + 1)));
    }

    private Call CallOf(string name, int arity)
    {
        if (!plainCalls.TryGetValue((name, arity), out Call? call))
        {
            plainCalls[(name, arity)] = call = new Call(procedures.Find(name, arity), []);
        }

        return call;
    }

    private Call CallOf(Term shape, int leaves)
    {
        if (!constructs.TryGetValue(shape, out Call? call))
        {
            Term head = Term.Of(Construct, [.. Enumerable.Range(0, leaves).Select(LeafNumbered)]);
            constructs[shape] = call = new Call(procedures.With(Define(head, shape)).Find(Construct, leaves), []);
        }

        return call;
    }

    private static IEnumerable<Definition> Define(Term head, Term shape)
    {
        try
        {
            return AklReader.Define(head, shape);
        }
        catch (ScriptException mistake)
        {
            throw new EvaluationException(mistake.Reason);
        }
    }
}
