namespace JoinGen.Coordination.ToolBus.Syntax;

/// <summary>A term of a script, with each variable turned into a slot of its process.</summary>
internal sealed class Pattern
{
    private readonly Term shape;
    private readonly Pattern[] parts;

    /// <param name="shape">A term without variables, a variable, or a compound whose name the parts go under.</param>
    /// <param name="parts">The arguments of such a compound.</param>
    /// <param name="slot">The slot of a variable.</param>
    /// <param name="isConstant">Whether a receive compares that variable, rather than overwrites it.</param>
    public Pattern(Term shape, Pattern[] parts, int slot = -1, bool isConstant = false)
    {
        this.shape = shape;
        this.parts = parts;
        Slot = slot;
        IsConstant = isConstant;
        Size = 1 + parts.Sum(part => part.Size);
    }

    public int Slot { get; }

    public bool IsConstant { get; }

    /// <summary>How many parts it has in all. One without variables counts once.</summary>
    public int Size { get; }

    public string Name => shape.Name;

    public int Arity => shape.Arity;

    public IEnumerable<Pattern> Variables => Slot >= 0 ? [this] : parts.SelectMany(part => part.Variables);

    public Pattern this[int argument] => parts.Length > 0 ? parts[argument] : new Pattern(shape[argument], []);

    /// <summary>The term with the values put in. A variable that has none stays.</summary>
    public Term Build(Term?[] values)
    {
        if (parts.Length == 0)
        {
            return Slot < 0 ? shape : values[Slot] ?? shape;
        }

        var arguments = new Term[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            arguments[i] = parts[i].Build(values);
        }

        return Term.Of(shape.Name, arguments);
    }

    /// <summary>Fills the empty slots from the term, which must agree with the full ones.</summary>
    public bool Match(Term term, Term?[] values)
    {
        if (parts.Length == 0)
        {
            return term.Equals(Slot < 0 ? shape : values[Slot] ??= term);
        }

        bool matches = shape.HasSameHead(term);
        for (int i = 0; matches && i < parts.Length; i++)
        {
            matches = parts[i].Match(term[i], values);
        }

        return matches;
    }

    /// <summary>False only if no values could make the two equal.</summary>
    public bool MayEqual(Pattern other) => Slot >= 0 || other.Slot >= 0 || (parts.Length + other.parts.Length == 0
        ? shape.Equals(other.shape)
        : shape.HasSameHead(other.shape) && Enumerable.Range(0, Arity).All(i => this[i].MayEqual(other[i])));
}
