using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>A term while it is being computed: unlike a <see cref="Term"/>, it has variables that can be bound in place.</summary>
internal abstract class Cell
{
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
}

/// <param name="epoch">The <see cref="Store.Epoch"/> in which it was made, which tells the box that it belongs to.</param>
internal sealed class Variable(long epoch) : Cell
{
    public long Epoch => epoch;

    public Cell? Value { get; set; }

    /// <summary>The goals that wait for it, the latest first.</summary>
    public GoalList? Suspensions { get; set; }
}

internal sealed class GoalList(Goal goal, GoalList? next)
{
    public Goal Goal => goal;

    public GoalList? Next => next;
}

/// <summary>Its name is interned, so names are compared by reference.</summary>
internal abstract class Compound : Cell
{
    public abstract string Name { get; }

    public abstract Cell[] Arguments { get; }

    public static Compound Of(string name, Cell[] arguments) =>
        name == Term.ListName && arguments is [Cell first, Cell rest] ? new Pair(first, rest) : new Structure(name, arguments);
}

/// <summary>A list cell, which is common enough to save the array. Only a <see cref="Copier"/> sets its parts later.</summary>
internal sealed class Pair(Cell first, Cell rest) : Compound
{
    public Cell First { get; set; } = first;

    public Cell Rest { get; set; } = rest;

    public override string Name => Term.ListName;

    public override Cell[] Arguments => [First, Rest];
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

internal sealed class Port(Cell? stream, long epoch) : Cell
{
    public long Epoch => epoch;

    /// <summary>The end of its stream, or null once it is closed.</summary>
    public Cell? Tail { get; set; } = stream;
}
