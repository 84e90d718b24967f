using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>A goal that waits, for a variable or for its turn. A box's goals form a ring, from left to right.</summary>
internal sealed class Goal
{
    public Goal(Box box, Call call, Cell[] arguments)
    {
        Box = box;
        Call = call;
        Arguments = arguments;
        Previous = Next = this;
    }

    public Box Box { get; }

    public Call Call { get; }

    public Cell[] Arguments { get; }

    public Goal Previous { get; private set; }

    public Goal Next { get; private set; }

    /// <summary>Set from when it is woken. If it must wait again, a new goal takes its place.</summary>
    public bool IsAwake { get; set; }

    /// <summary>Whether it could go on once nothing else can: by a split, of its choice or inside one of its guards, or by a cut.</summary>
    public bool CanSplit { get; init; }

    /// <summary>For a procedure with flat guards: the clauses that a split has left it, or null for all.</summary>
    public Clause[]? Clauses { get; init; }

    /// <summary>For a procedure with deep guards, and for a <c>bagof</c>: what still stands.</summary>
    public Alternative[]? Alternatives { get; init; }

    /// <summary>The depth of the outermost box that has a variable which it waits for.</summary>
    public int AwaitedDepth { get; init; } = int.MaxValue;

    public void PlaceBefore(Goal next)
    {
        Previous = next.Previous;
        Next = next;
    }

    /// <summary>A goal that has left the ring remembers its neighbours, and so can return to its place.</summary>
    public void SetLinked(bool isLinked)
    {
        Previous.Next = isLinked ? this : Next;
        Next.Previous = isLinked ? this : Previous;
        Box.Count(this, isLinked ? 1 : -1);
    }

    public string Describe(Func<Cell, Term> toTerm)
    {
        Term[] arguments = [.. Arguments.Select(toTerm)];
        Procedure procedure = Call.Procedure;
        return procedure.Owner == procedure.Name
            ? TermPrinter.Print(Term.Of(procedure.Name, arguments), AklReader.Dialect)
            : $"{(Call.Bag == BagKind.None ? "a choice" : "a bagof")} in {procedure.Owner}, on {Term.List(arguments)}";
    }
}
