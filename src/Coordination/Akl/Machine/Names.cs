namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// Names the unbound variables of some terms, and the compounds among them that contain themselves, as in <c>X = f(X)</c>.
/// </summary>
internal sealed class Names
{
    private readonly Dictionary<Cell, Term> names = [];
    private readonly HashSet<Cell> cycles;
    private readonly Cell[] unnamedCycles;

    /// <param name="variables">Those that have names already.</param>
    /// <param name="roots">All the terms.</param>
    public Names(Dictionary<string, Variable> variables, Cell[] roots)
    {
        cycles = Conversions.CyclesIn(roots);
        foreach ((string name, Variable variable) in variables)
        {
            if (variable.Resolved() is Variable || cycles.Contains(variable.Resolved()))
            {
                names.TryAdd(variable.Resolved(), Term.Variable(name));
            }
        }

        unnamedCycles = [.. cycles.Where(cycle => !names.ContainsKey(cycle))];
    }

    public Term ToTerm(Cell cell) => cell.ToTerm(NameOf, cycles);

    /// <summary>What each name stands for that was made up for a cycle.</summary>
    public IEnumerable<(Term Name, Term Value)> OtherCycles() => unnamedCycles.Select(cycle => (NameOf(cycle), ToTerm(cycle)));

    private Term NameOf(Cell cell) => names.TryGetValue(cell, out Term? known) ? known : names[cell] = Term.Variable($"_{names.Count}");
}
