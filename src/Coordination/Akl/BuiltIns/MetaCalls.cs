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
        if (WithOwnVariablesRenewed(statement, name, parts, box.Store) is { } renewed)
        {
            box.Push(CallOf("call", arity: 1), [renewed]);
        }
        else if (IsConstruct(name, parts.Length))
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

    /// <summary>The statement to run in place of one that has variables of its own, or null for any other.</summary>
    private static Cell? WithOwnVariablesRenewed(Cell statement, string name, Cell[] parts, Store store) => (name, parts.Length) switch
    {
        (Abstractions.Abstraction, _) when Cell.ArgumentsOf(statement).Length == 2 =>
            Abstractions.Apply(parts[0], parts[1], parts.AsSpan(2), store),
        (Abstractions.Hiding, 2) => Abstractions.Hide(parts[0], parts[1], store),
        (_, 3) when IsBag(name) => Compound.Of(name, [Abstractions.Collecting(parts[0], parts[1], store), parts[2]]),
        _ => null,
    };

    private static bool IsBag(string name) => name is "bagof" or "unordered_bagof";

    private static bool IsConstruct(string name, int arity) =>
        (IsBag(name) && arity == 2) || (arity <= 2 && Statements.IsConstruct(Term.Of(name, [.. Enumerable.Repeat(Term.EmptyList, arity)])));

    private static Term LeafNumbered(int number) => Term.Variable($"_{number}");

    private static Term ShapeOf(Cell statement, List<Cell> leaves, int depth)
    {
        Term Leaf(Cell cell)
        {
            leaves.Add(cell);
            return LeafNumbered(leaves.Count - 1);
        }

        // A hiding gets a call of its own, and so does what lies deeper.
        if (statement.Resolved() is not Structure { Name: not Abstractions.Hiding and var name, Arguments: var parts }
            || !IsConstruct(name, parts.Length)
            || depth > TermReader.MaxNesting / 4)
        {
            return Term.Of("call", Leaf(statement));
        }

        bool hasTerms = name is "\\=" or "\\==" or "==" or "@" || IsBag(name);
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
