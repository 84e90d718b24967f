using JoinGen.Coordination.Akl.BuiltIns;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>Turns terms into cells and back, without the call stack.</summary>
internal static class Conversions
{
    public const int MostParts = 10_000_000;

    public static Cell ToCell(this Term term) =>
        Fold<Term, Cell>(term, static part => part.Items, static (part, arguments) => part.Kind switch
        {
            TermKind.Compound => Compound.Of(string.Intern(part.Name), arguments),
            TermKind.Number => Whole.Of(part.NumberValue),
            TermKind.Variable => throw new ArgumentException($"An input has no variables, and {part} is one.", nameof(term)),
            _ => part.Equals(Term.EmptyList) ? Constant.EmptyList : new Constant(part),
        });

    /// <param name="root">What to convert.</param>
    /// <param name="name">Gives the term for an unbound variable, and for a compound among <paramref name="cycles"/>.</param>
    /// <param name="cycles">The compounds that contain themselves. Below the root, they are named and not entered.</param>
    public static Term ToTerm(this Cell root, Func<Cell, Term> name, HashSet<Cell>? cycles = null)
    {
        bool IsNamed(Cell cell) => cycles?.Contains(cell.Resolved()) == true;
        Cell top = IsNamed(root) && root.Resolved() is Compound cyclic ? Compound.Of(cyclic.Name, cyclic.Arguments) : root;
        return Fold<Cell, Term>(top, cell => IsNamed(cell) ? [] : Cell.ArgumentsOf(cell), (cell, arguments) => cell.Resolved() switch
        {
            Compound compound when arguments.Length > 0 => Term.Of(compound.Name, arguments),
            Whole whole => whole.Value,
            Constant constant => constant.Term,
            Port or StandardPort => "$port",
            var named => name(named),
        });
    }

    /// <summary>A compound of each cycle, so that a walk which enters none of them comes to an end.</summary>
    public static HashSet<Cell> CyclesIn(IEnumerable<Cell> roots)
    {
        HashSet<Cell> cycles = [];

        // False while the walk is inside a compound, and true once it has left it.
        Dictionary<Cell, bool> isLeft = [];
        Stack<(Cell Cell, bool IsLeaving)> open = new(roots.Reverse().Select(root => (root, false)));
        while (open.TryPop(out (Cell Cell, bool IsLeaving) next))
        {
            if (next.Cell.Resolved() is not Compound compound)
            {
                continue;
            }

            if (next.IsLeaving)
            {
                isLeft[compound] = true;
            }
            else if (isLeft.TryAdd(compound, false))
            {
                open.Push((compound, true));
                Array.ForEach(compound.Arguments, argument => open.Push((argument, false)));
            }
            else if (!isLeft[compound])
            {
                cycles.Add(compound);
            }
        }

        return cycles;
    }

    /// <summary>Rebuilds a tree from its leaves up.</summary>
    private static TResult Fold<TNode, TResult>(TNode root, Func<TNode, TNode[]> childrenOf, Func<TNode, TResult[], TResult> make)
    {
        Stack<(TNode Node, TNode[] Children, TResult[] Made, int Done)> open = new();
        TNode next = root;
        for (int parts = 0; parts < MostParts; parts++)
        {
            if (childrenOf(next) is { Length: > 0 } inner)
            {
                open.Push((next, inner, new TResult[inner.Length], 0));
                next = inner[0];
                continue;
            }

            for (TResult result = make(next, []); ;)
            {
                if (!open.TryPop(out (TNode Node, TNode[] Children, TResult[] Made, int Done) top))
                {
                    return result;
                }

                top.Made[top.Done++] = result;
                if (top.Done < top.Made.Length)
                {
                    open.Push(top);
                    next = top.Children[top.Done];
                    break;
                }

                result = make(top.Node, top.Made);
            }
        }

        throw new AklException($"A term contains itself, or has more than {MostParts} parts.", isLimit: true);
    }
}
