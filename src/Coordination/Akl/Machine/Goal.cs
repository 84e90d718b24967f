namespace JoinGen.Coordination.Akl;

/// <summary>A goal that waits, for a variable or for its turn. A box's goals form a ring, from left to right.</summary>
internal sealed class Goal
{
    public Goal(Box box, Call call, Cell[] arguments, Goal? before)
    {
        (Box, Call, Arguments) = (box, call, arguments);
        (Previous, Next) = (before?.Previous ?? this, before ?? this);
    }

    public Box Box { get; }

    public Call Call { get; }

    public Cell[] Arguments { get; }

    public Goal Previous { get; private set; }

    public Goal Next { get; private set; }

    public bool IsAwake { get; set; }

    /// <summary>Whether a split, of its choice or inside one of its guards, would let it go on.</summary>
    public bool CanSplit { get; init; }

    /// <summary>The clauses that a split has left it, or null for all.</summary>
    public Clause[]? Clauses { get; init; }

    /// <summary>A goal that has left the ring remembers its neighbours, and so can return to its place.</summary>
    public void SetLinked(bool isLinked) => (Previous.Next, Next.Previous) = isLinked ? (this, this) : (Next, Previous);

    public string Describe(Func<Variable, Term> name)
    {
        Term[] arguments = Array.ConvertAll(Arguments, argument => argument.ToTerm(name));
        Procedure procedure = Call.Collected ?? Call.Procedure;
        return procedure.Owner == procedure.Name
            ? TermPrinter.Print(Term.Of(procedure.Name, arguments), AklReader.Dialect)
            : $"{(Call.Collected is null ? "a choice" : "a bagof")} in {procedure.Owner}, on {Term.List(arguments)}";
    }
}
