using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>A term while it is being computed: unlike a <see cref="Term"/>, it has variables that can be bound in place.</summary>
internal abstract class Cell
{
    public const int MostParts = 10_000_000;

    public static Cell From(Term term) => Fold<Term, Cell>(term, static part => part.Items, static (part, arguments) => part.Kind switch
    {
        TermKind.Compound => Compound.Of(string.Intern(part.Name), arguments),
        TermKind.Number => Whole.Of(part.NumberValue),
        TermKind.Variable => throw new ArgumentException($"An input has no variables, and {part} is one.", nameof(term)),
        _ => part.Equals(Term.EmptyList) ? Constant.EmptyList : new Constant(part),
    });

    /// <summary>Rebuilds a tree from its leaves up, without the call stack.</summary>
    public static TResult Fold<TNode, TResult>(TNode root, Func<TNode, TNode[]> childrenOf, Func<TNode, TResult[], TResult> make)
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

    public static Cell[] ArgumentsOf(Cell cell) => cell.Resolved() is Compound compound ? compound.Arguments : [];

    /// <summary>Follows a bound variable to its value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Resolved()
    {
        Cell cell = this;
        while (cell is Variable { Value: { } value })
        {
            cell = value;
        }

        return cell;
    }

    public Term ToTerm(Func<Variable, Term> name) => Fold<Cell, Term>(this, ArgumentsOf, (cell, arguments) => cell.Resolved() switch
    {
        Compound compound => Term.Of(compound.Name, arguments),
        Whole whole => whole.Value,
        Constant constant => constant.Term,
        Variable variable => name(variable),
        _ => "$port",
    });
}

internal sealed class Variable(long age) : Cell
{
    public long Age => age;

    public Cell? Value { get; set; }

    public Suspension? Suspensions { get; set; }
}

internal sealed record Suspension(Goal Goal, Suspension? Next);

/// <summary>Its name is interned, so names are compared by reference.</summary>
internal abstract class Compound : Cell
{
    public abstract string Name { get; }

    public abstract Cell[] Arguments { get; }

    public static Compound Of(string name, Cell[] arguments) => name == Term.ListName && arguments is [Cell first, Cell rest] ? new Pair(first, rest) : new Structure(name, arguments);
}

/// <summary>A list cell, which is common enough to save the array.</summary>
internal sealed class Pair(Cell first, Cell rest) : Compound
{
    public Cell First => first;

    public Cell Rest => rest;

    public override string Name => Term.ListName;

    public override Cell[] Arguments => [first, rest];
}

internal sealed class Structure(string name, Cell[] arguments) : Compound
{
    public override string Name => name;

    public override Cell[] Arguments => arguments;

    public bool Is(string otherName, int arity) => ReferenceEquals(name, otherName) && arguments.Length == arity;
}

internal sealed class Whole(long value) : Cell
{
    private static readonly Whole[] Small = [.. Enumerable.Range(0, 1024).Select(number => new Whole(number))];

    public long Value => value;

    public static Whole Of(long value) => (ulong)value < (ulong)Small.Length ? Small[value] : new Whole(value);
}

/// <summary>An atom, a text or a real number.</summary>
internal sealed class Constant(Term term) : Cell
{
    public static readonly Constant EmptyList = new(Term.EmptyList);

    public Term Term => term;
}

internal sealed class Port(Cell stream, long age) : Cell
{
    public long Age => age;

    /// <summary>The end of its stream, or null once it is closed.</summary>
    public Cell? Tail { get; set; } = stream;
}
