using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>
/// Prepares for <c>call</c> the terms that have variables of their own: <c>X\S</c>, <c>X : S</c> and <c>bagof(X, S, L)</c>.
/// They stay plain terms until then. Each call gets a copy of <c>S</c>, so the original's own variables are never bound.
/// </summary>
internal static class Abstractions
{
    public const string Abstraction = "\\", Hiding = ":";

    /// <summary>The body of <c>Parameters\Body</c>, with the arguments in place of the parameters.</summary>
    public static Cell Apply(Cell parameters, Cell body, ReadOnlySpan<Cell> arguments, Store store)
    {
        List<Variable> variables = VariablesListedIn(parameters);
        if (variables.Count != arguments.Length)
        {
            throw new EvaluationException($"An abstraction with {variables.Count} parameters is called with {arguments.Length}");
        }

        var copier = new Copier(store);
        for (int i = 0; i < variables.Count; i++)
        {
            copier.Replace(variables[i], arguments[i]);
        }

        return copier.Copy(body);
    }

    /// <summary>The statement of <c>Hidden : Statement</c>, with new variables in place of the hidden ones.</summary>
    public static Cell Hide(Cell hidden, Cell statement, Store store) => Renaming(VariablesListedIn(hidden), store).Copy(statement);

    /// <summary>The abstraction whose answers <c>bagof(Template, Statement, _)</c> lists.</summary>
    public static Cell Collecting(Cell template, Cell statement, Store store)
    {
        List<Variable> own = [];
        template.ToTerm(variable =>
        {
            own.Add((Variable)variable);
            return Term.EmptyList;
        });

        Variable item = store.NewVariable();
        Cell body = Compound.Of(",", [Compound.Of("=", [item, template]), statement]);
        Cell hiding = own.Distinct().Aggregate(body, (inner, variable) => Compound.Of(Hiding, [variable, inner]));
        return Compound.Of(Abstraction, [item, hiding]);
    }

    private static Copier Renaming(List<Variable> variables, Store store)
    {
        var copier = new Copier(store);
        variables.ForEach(variable => copier.Replace(variable, store.NewVariable()));
        return copier;
    }

    private static List<Variable> VariablesListedIn(Cell list)
    {
        List<Variable> variables = [];
        for (; list.Resolved() is Structure pair && pair.Is(",", 2); list = pair.Arguments[1])
        {
            Add(pair.Arguments[0]);
        }

        Add(list);
        return variables;

        // A variable that comes twice also ends a list that contains itself.
        void Add(Cell cell) => variables.Add(cell.Resolved() is Variable variable && !variables.Contains(variable)
            ? variable
            : throw new EvaluationException(
                "Before \\ or : in a called term, there must be different variables with no value. Use them nowhere else in the clause"));
    }
}
