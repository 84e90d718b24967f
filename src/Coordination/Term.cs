using System.Collections.ObjectModel;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination;

/// <summary>An immutable logic term, equal by value. No operation on it uses the call stack in proportion to its size.</summary>
public sealed class Term : IEquatable<Term>
{
    internal const string ListName = "[|]";

    internal static readonly Term EmptyList = Atom("[]");

    private static long lastVariable;

    private readonly long value;
    private readonly int hash;

    private Term(TermKind kind, string name, long value, Term[] arguments)
    {
        Kind = kind;
        Name = name;
        this.value = value;
        Items = arguments;
        IsGround = kind != TermKind.Variable;
        hash = unchecked((name.GetHashCode() * 31) + value.GetHashCode() + (int)kind);
        foreach (Term argument in arguments)
        {
            IsGround &= argument.IsGround;
            Size = (int)Math.Min(int.MaxValue, (long)Size + argument.Size);
            hash = unchecked(((hash << 5 | hash >>> 27) ^ argument.hash) * -1640531535);
        }
    }

    /// <summary>What kind of term it is.</summary>
    public TermKind Kind { get; }

    /// <summary>The name of an atom, a compound or a variable, or the content of a text. Empty for a number.</summary>
    public string Name { get; }

    /// <summary>The arguments of a compound. Empty for any other term.</summary>
    public IReadOnlyList<Term> Arguments => new ReadOnlyCollection<Term>(Items);

    /// <summary>Whether it has no variable.</summary>
    public bool IsGround { get; }

    /// <summary>The value of a <see cref="TermKind.Number"/>.</summary>
    /// <exception cref="InvalidOperationException">It is another kind of term.</exception>
    public long NumberValue => Kind == TermKind.Number ? value : throw new InvalidOperationException($"{this} is not a whole number.");

    /// <summary>The value of a <see cref="TermKind.Real"/> or of a <see cref="TermKind.Number"/>.</summary>
    /// <exception cref="InvalidOperationException">It is another kind of term.</exception>
    public double RealValue => Kind == TermKind.Real ? BitConverter.Int64BitsToDouble(value) : NumberValue;

    internal Term[] Items { get; }

    /// <summary>How many parts it has when it is written out, up to the largest <see cref="int"/>.</summary>
    internal int Size { get; } = 1;

    internal int Arity => Items.Length;

    internal bool IsCallable => Kind is TermKind.Atom or TermKind.Compound;

    internal bool IsNumeric => Kind is TermKind.Number or TermKind.Real;

    internal Term this[int argument] => Items[argument];

    /// <summary>The atom with exactly this name. The string is not parsed.</summary>
    /// <param name="name">Any text.</param>
    public static implicit operator Term(string name) => Atom(name);

    /// <summary>A whole number.</summary>
    /// <param name="value">Its value.</param>
    public static implicit operator Term(long value) => Number(value);

    /// <summary>Reads one term in Prolog's syntax.</summary>
    /// <param name="text">The term, with or without a full stop.</param>
    /// <exception cref="ScriptException">The text is no term.</exception>
    public static Term Parse(string text) => new TermReader(new Script("term", text), Dialect.Prolog).ReadWhole();

    /// <summary>Makes an atom.</summary>
    /// <param name="name">Any text.</param>
    public static Term Atom(string name) => new(TermKind.Atom, name ?? throw new ArgumentNullException(nameof(name)), 0, []);

    /// <summary>Makes a whole number.</summary>
    /// <param name="value">Its value.</param>
    public static Term Number(long value) => new(TermKind.Number, "", value, []);

    /// <summary>Makes a floating-point number.</summary>
    /// <param name="value">Its value, which must be finite.</param>
    public static Term Real(double value) => double.IsNaN(value) || double.IsInfinity(value)
        ? throw new ArgumentOutOfRangeException(nameof(value), value, "A term holds only finite numbers.")
        : new(TermKind.Real, "", BitConverter.DoubleToInt64Bits(value + 0.0), []);

    /// <summary>Makes a string.</summary>
    /// <param name="text">Any text.</param>
    public static Term Text(string text) => new(TermKind.Text, text ?? throw new ArgumentNullException(nameof(text)), 0, []);

    /// <summary>Makes a variable. Those with one name are the same, except that each <c>_</c> is a new one.</summary>
    /// <param name="name">A capital letter or <c>_</c>, then letters, digits and <c>_</c>.</param>
    public static Term Variable(string name) => name is { Length: > 0 } && Lexer.StartsVariable(name[0]) && name.All(Lexer.ContinuesName)
        ? (name == "_" ? Fresh() : new(TermKind.Variable, name, 0, []))
        : throw new ArgumentException($"'{name}' is not the name of a variable, which starts with a capital letter or '_'.", nameof(name));

    /// <summary>Makes a compound, or an atom if there are no arguments.</summary>
    /// <param name="name">Any text.</param>
    /// <param name="arguments">Its arguments.</param>
    public static Term Compound(string name, params IEnumerable<Term> arguments) =>
        Of(name ?? throw new ArgumentNullException(nameof(name)), [.. arguments]);

    /// <summary>Makes a list.</summary>
    /// <param name="items">Its items.</param>
    public static Term List(params IEnumerable<Term> items) => List(items, EmptyList);

    /// <summary>The items of a list, or null if this is no list that ends in <c>[]</c>.</summary>
    public IReadOnlyList<Term>? AsList()
    {
        List<Term> items = [];
        Term rest = this;
        for (; rest.Is(ListName, 2); rest = rest[1])
        {
            items.Add(rest[0]);
        }

        return rest.Equals(EmptyList) ? items : null;
    }

    /// <inheritdoc/>
    public bool Equals(Term? other)
    {
        if (other is null)
        {
            return false;
        }

        Stack<(Term, Term)>? pending = null;
        for ((Term left, Term right) = (this, other); ; (left, right) = pending.Pop())
        {
            for (; !ReferenceEquals(left, right); (left, right) = (left[left.Arity - 1], right[right.Arity - 1]))
            {
                if (left.hash != right.hash || !left.HasSameHead(right))
                {
                    return false;
                }

                if (left.Arity == 0)
                {
                    break;
                }

                for (int i = 0; i < left.Arity - 1; i++)
                {
                    if (left[i].Arity > 0 && !ReferenceEquals(left[i], right[i]))
                    {
                        (pending ??= new()).Push((left[i], right[i]));
                    }
                    else if (!left[i].HasSameHead(right[i]))
                    {
                        return false;
                    }
                }
            }

            if (pending is not { Count: > 0 })
            {
                return true;
            }
        }
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Term);

    /// <inheritdoc/>
    public override int GetHashCode() => hash;

    /// <summary>Prints the term without spaces, such that <see cref="Parse"/> reads it back.</summary>
    public override string ToString() => TermPrinter.Print(this, Dialect.Prolog);

    /// <summary>Makes a compound that takes the array over.</summary>
    internal static Term Of(string name, params Term[] arguments) =>
        new(arguments.Length == 0 ? TermKind.Atom : TermKind.Compound, name, 0, arguments);

    internal static Term List(IEnumerable<Term> items, Term tail) =>
        items.Reverse().Aggregate(tail, (rest, item) => Of(ListName, item, rest));

    /// <summary>A variable that no other term has.</summary>
    internal static Term Fresh() => new(TermKind.Variable, "_", Interlocked.Increment(ref lastVariable), []);

    internal bool Is(string name, int arity) => Items.Length == arity && IsCallable && Name == name;

    internal bool HasSameHead(Term other) =>
        Kind == other.Kind && value == other.value && Items.Length == other.Items.Length && Name == other.Name;
}
