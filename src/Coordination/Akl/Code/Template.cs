using System.Diagnostics;
using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Machine;

namespace JoinGen.Coordination.Akl.Code;

/// <summary>
/// A term in a clause, whose variables are slots in a frame. A slot is empty until its variable is first met.
/// Most templates are slots, so each operation deals with those itself, and makes a virtual call only for the rest.
/// </summary>
internal abstract class Template(int slot = -1)
{
    /// <summary>Its number in the frame, or -1 if it is no variable.</summary>
    public int Slot => slot;

    /// <param name="term">No deeper than <see cref="DeepTerms"/> leaves it.</param>
    /// <param name="slots">The variables of the clause so far.</param>
    public static Template From(Term term, Dictionary<Term, int> slots)
    {
        if (term.Kind == TermKind.Variable)
        {
            return new OfVariable(slots.TryGetValue(term, out int slot) ? slot : slots[term] = slots.Count);
        }

        if (term.IsGround)
        {
            return new Fixed(term.ToCell());
        }

        Template[] parts = Array.ConvertAll(term.Items, part => From(part, slots));
        return term.Is(Term.ListName, 2) ? new OfPair(parts[0], parts[1]) : new OfStructure(string.Intern(term.Name), parts);
    }

    public static Cell[] Build(Template[] templates, Span<Cell?> frame, Store store)
    {
        var cells = new Cell[templates.Length];
        Span<Cell> places = cells;
        for (int i = 0; i < templates.Length; i++)
        {
            places[i] = templates[i].Build(frame, store);
        }

        return cells;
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
    public Cell Build(Span<Cell?> frame, Store store) =>
        slot < 0 ? BuildTerm(frame, store) : frame[slot]?.Resolved() ?? (frame[slot] = store.NewVariable());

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

    /// <summary>Does <see cref="SmallArithmetic"/> without building the expression.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Compute(Span<Cell?> frame) =>
        slot < 0 ? ComputeTerm(frame) : frame[slot] is { } cell ? SmallArithmetic.ValueOf(cell) : SmallArithmetic.Unknown;

    /// <summary>The first operand that is an unbound variable.</summary>
    public virtual Variable? FirstUnbound(Span<Cell?> frame) => slot < 0 ? null : frame[slot]?.Resolved() as Variable;

    protected virtual Cell BuildTerm(Span<Cell?> frame, Store store) => throw new UnreachableException();

    protected virtual bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) => throw new UnreachableException();

    protected virtual long ComputeTerm(Span<Cell?> frame) => SmallArithmetic.Unknown;

    private bool Bind(Cell cell, Span<Cell?> frame, Store store)
    {
        if (cell is not Variable variable)
        {
            return false;
        }

        store.Bind(variable, BuildTerm(frame, store));
        return true;
    }

    public sealed class OfVariable(int slot) : Template(slot);

    public sealed class Fixed(Cell value) : Template
    {
        public Cell Value => value;

        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => value;

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) => cell == value || store.Unify(cell, value);

        protected override long ComputeTerm(Span<Cell?> frame) => SmallArithmetic.ValueOf(value);
    }

    public sealed class OfPair(Template first, Template rest) : Template
    {
        public Template First => first;

        public Template Rest => rest;

        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => new Pair(first.Build(frame, store), rest.Build(frame, store));

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) =>
            cell is Pair pair ? first.Match(pair.First, frame, store) && rest.Match(pair.Rest, frame, store) : Bind(cell, frame, store);
    }

    public sealed class OfStructure(string name, Template[] parts) : Template
    {
        public string Name => name;

        public Template[] Parts => parts;

        public Operation Operation { get; } = SmallArithmetic.OperationOf(name, parts.Length);

        public override Variable? FirstUnbound(Span<Cell?> frame) =>
            Operation == Operation.None ? null : parts[0].FirstUnbound(frame) ?? parts[1].FirstUnbound(frame);

        protected override Cell BuildTerm(Span<Cell?> frame, Store store) => new Structure(name, Build(parts, frame, store));

        protected override bool MatchTerm(Cell cell, Span<Cell?> frame, Store store) => cell is Structure structure
            ? structure.Is(name, parts.Length) && Match(parts, structure.Arguments, frame, store)
            : Bind(cell, frame, store);

        protected override long ComputeTerm(Span<Cell?> frame) => Operation == Operation.None
            ? SmallArithmetic.Unknown
            : SmallArithmetic.Apply(Operation, parts[0].Compute(frame), parts[1].Compute(frame));
    }
}
