using JoinGen.Coordination.Akl.BuiltIns;
using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Code;

/// <summary>The procedures of the library, of a program or of a query. Each table also offers those of the one before it.</summary>
internal sealed class ProcedureTable
{
    private static readonly Lazy<ProcedureTable> LibraryTable = new(() => new ProcedureTable(Library.Definitions, outer: null));

    private readonly Dictionary<(string Name, int Arity), Procedure> procedures;
    private readonly Lazy<ProcedureTable>? outer;

    private ProcedureTable(IEnumerable<Definition> definitions, Lazy<ProcedureTable>? outer)
    {
        this.outer = outer;
        procedures = definitions.ToDictionary(
            definition => (definition.Name, definition.Arity),
            definition => new Procedure(definition.Name, definition.Arity, definition.Owner));
        foreach (Definition definition in definitions)
        {
            procedures[(definition.Name, definition.Arity)].Define(definition, this);
        }
    }

    public static ProcedureTable OfProgram(IEnumerable<Definition> definitions) => new(definitions, LibraryTable);

    public ProcedureTable With(IEnumerable<Definition> definitions) => new(definitions, new Lazy<ProcedureTable>(this));

    /// <summary>A procedure that is missing is looked for again when it is called, in the files that the run has loaded.</summary>
    public Procedure Find(string name, int arity)
    {
        if (procedures.TryGetValue((name, arity), out Procedure? own))
        {
            return own;
        }

        Term goal = Term.Of(name, [.. Enumerable.Repeat(Term.EmptyList, arity)]);
        return outer is null || Definition.IsBuiltIn(goal)
            ? new Procedure(name, arity, name) { BuiltIn = BuiltInGoals.For(goal) }
            : outer.Value.Find(name, arity);
    }
}
