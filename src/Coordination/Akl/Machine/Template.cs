using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>What can be said of a match without binding anything.</summary>
internal enum Fit
{
    Yes,
    No,
    Unknown,
}

/// <summary>
/// A term in a clause, whose variables are slots in a frame. A slot is empty until its variable is first met.
/// Most templates are slots, so each operation deals with those itself, and makes a virtual call only for the rest.
/// </summary>
internal abstract class Template
{
    /// <summary>From <see cref="Compute"/>: left to <see cref="Arithmetic"/>.</summary>
    public const long NoNumber = long.MinValue;

    private const int MaxDepth = 1000;

    private readonly int slot;

    private Template(int slot = -1) => this.slot = slot;

    public static Template From(Term term, Dictionary<Term, int> slots, int depth = 0)
    {
        if (term.Kind == TermKind.Variable)
        {
            return new Slot(slots.TryGetValue(term, out int slot) ? slot : slots[term] = slots.Count);
        }

        if (term.IsGround)
        {
            return new Fixed(Cell.From(term));
        }

        Template[] parts = depth < MaxDepth
            ? Array.ConvertAll(term.Items, part => From(part, slots, depth + 1))
            : throw new AklException($"A term with variables may nest {MaxDepth} deep, and a list with variables may have as many items.", isLimit: true);
        return term.Is(Term.ListName, 2) ? new OfPair(parts[0], parts[1]) : new OfStructure(string.Intern(term.Name), parts);
    }

    public static Cell[] Build(Template[] templates, Span<Cell?> frame, Store store)
    {
        var cells = new Cell[templates.Length];
        Build(templates, frame, store, cells);
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Build(Template[] templates, Span<Cell?> frame, Store store, Span<Cell> cells)
    {
        for (int i = 0; i < templates.Length; i++)
        {
            cells[i] = templates[i].Build(frame, store);
        }
    }

    public static bool Match(Template[] templates, Cell[] cells, Span<Cell?> frame, Store store)
    {
        for (int i = 0; i < templates.Length; i++)
        {
            if (!templates[i].Match(cells[i], frame, store))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Fit Ask(Template[] templates, ReadOnlySpan<Cell> cells, Span<Cell?> frame)
    {
        Fit fit = Fit.Yes;
        for (int i = 0; i < templates.Length && fit == Fit.Yes; i++)
        {
            fit = templates[i].Ask(cells[i], frame);
        }

        return fit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Build(Span<Cell?> frame, Store store) => slot < 0 ? BuildTerm(frame, store) : frame[slot]?.Resolved() ?? (frame[slot] = store.NewVariable());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match(Cell cell, Span<Cell?> frame, Store store)
    {
        if (slot < 0)
        {
            return MatchTerm(cell.Resolved(), frame, store);
        }

        if (frame[slot] is { } known)
        {
            return store.Unify(known, cell);
        }

        frame[slot] = cell;
        return true;
    }

    /// <summary>Does the common whole-number arithmetic without building the expression.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Compute(Span<Cell?> frame) => slot < 0 ? ComputeTerm(frame) : frame[slot]?.Resolved() is Whole whole ? whole.Value : NoNumber;

    /// <summary>The first slot that holds an unbound variable.</summary>
    public virtual Variable? FirstUnbound(Span<Cell?> frame) => slot < 0 ? null : frame[slot]?.Resolved() as Variable;

    protected virtual Cell BuildTerm(Span<Cell?> frame, Store store) => throw new UnreachableException();

    protected virtual bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) => throw new UnreachableException();

    protected virtual Fit AskTerm(Cell cell, Span<Cell?> frame) => throw new UnreachableException();

    protected virtual long ComputeTerm(Span<Cell?> frame) => NoNumber;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fit Ask(Cell cell, Span<Cell?> frame)
    {
        if (slot < 0)
        {
            return (cell = cell.Resolved()) is Variable ? Fit.Unknown : AskTerm(cell, frame);
        }

        if (frame[slot] is { } known)
        {
            return known.Resolved() == cell.Resolved() ? Fit.Yes : Fit.Unknown;
        }

        frame[slot] = cell;
        return Fit.Yes;
    }

    private bool Bind(Cell cell, Span<Cell?> frame, Store store)
    {
        if (cell is not Variable variable)
        {
            return false;
        }

        store.Bind(variable, BuildTerm(frame, store));
        return true;
    }

    private sealed class Slot(int index) : Template(index);

    private sealed class Fixed(Cell value) : Template
    {
        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => value;

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) => cell == value || ((cell is not Pair || value is Pair) && store.Unify(cell, value));

        protected override Fit AskTerm(Cell cell, Span<Cell?> frame) => cell == value ? Fit.Yes : value switch
        {
            Whole number => cell is Whole other && other.Value == number.Value ? Fit.Yes : Fit.No,
            Constant constant => cell is Constant other && other.Term.Equals(constant.Term) ? Fit.Yes : Fit.No,
            _ => Fit.Unknown,
        };

        protected override long ComputeTerm(Span<Cell?> frame) => value is Whole whole ? whole.Value : NoNumber;
    }

    private sealed class OfPair(Template first, Template rest) : Template
    {
        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => new Pair(first.Build(frame, store), rest.Build(frame, store));

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) =>
            cell is Pair pair ? first.Match(pair.First, frame, store) && rest.Match(pair.Rest, frame, store) : Bind(cell, frame, store);

        protected override Fit AskTerm(Cell cell, Span<Cell?> frame) =>
            cell is not Pair pair ? Fit.No : first.Ask(pair.First, frame) is var fit and not Fit.Yes ? fit : rest.Ask(pair.Rest, frame);
    }

    private sealed class OfStructure(string name, Template[] parts) : Template
    {
        private readonly char sign = (name, parts.Length) is ("+" or "-" or "*", 2) ? name[0] : '\0';

        public override Variable? FirstUnbound(Span<Cell?> frame) => sign == '\0' ? null : parts[0].FirstUnbound(frame) ?? parts[1].FirstUnbound(frame);

        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => new Structure(name, Build(parts, frame, store));

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) =>
            cell is Structure structure ? structure.Is(name, parts.Length) && Match(parts, structure.Arguments, frame, store) : Bind(cell, frame, store);

        protected override Fit AskTerm(Cell cell, Span<Cell?> frame) => cell is Structure structure && structure.Is(name, parts.Length) ? Ask(parts, structure.Arguments, frame) : Fit.No;

        // Operands that fit in 32 bits cannot overflow.
        protected override long ComputeTerm(Span<Cell?> frame) => sign != '\0' && parts[0].Compute(frame) is var left && parts[1].Compute(frame) is var right && left == (int)left && right == (int)right
            ? sign == '+' ? left + right : sign == '-' ? left - right : left * right
            : NoNumber;
    }
}
