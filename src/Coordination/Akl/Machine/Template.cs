using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>A term in a clause, whose variables are slots in a frame. A slot is empty until its variable is first met.</summary>
internal abstract class Template
{
    private const int MaxDepth = 1000;

    public static Template From(Term term, Dictionary<Term, int> slots, int depth = 0) =>
        term.Kind == TermKind.Variable ? new Slot(slots.TryGetValue(term, out int slot) ? slot : slots[term] = slots.Count)
        : term.IsGround ? new Fixed(Cell.From(term))
        : depth < MaxDepth ? new Compound(string.Intern(term.Name), Array.ConvertAll(term.Items, part => From(part, slots, depth + 1)))
        : throw new AklException($"A term with variables may nest {MaxDepth} deep, and a list with variables may have as many items.", isLimit: true);

    public static Cell[] Build(Template[] templates, Span<Cell?> frame, Store store, Cell[]? spare = null)
    {
        // Through a span, a store needs no check of the element's type.
        Cell[] cells = spare ?? new Cell[templates.Length];
        Span<Cell> built = cells;
        for (int i = 0; i < built.Length; i++)
        {
            built[i] = templates[i] is Slot slot ? slot.Build(frame, store) : templates[i].Build(frame, store);
        }

        return cells;
    }

    public static bool Match(Template[] templates, Cell[] cells, Span<Cell?> frame, Store store)
    {
        for (int i = 0; i < templates.Length; i++)
        {
            if (!(templates[i] is Slot slot ? slot.Match(cells[i], frame, store) : templates[i].Match(cells[i], frame, store)))
            {
                return false;
            }
        }

        return true;
    }

    public abstract Cell Build(Span<Cell?> frame, Store store);

    public abstract bool Match(Cell cell, Span<Cell?> frame, Store store);

    /// <summary>Does the common whole-number arithmetic without building the expression. Null leaves it to <see cref="Arithmetic"/>.</summary>
    public abstract long? Compute(Span<Cell?> frame);

    private sealed class Slot(int index) : Template
    {
        public override Cell Build(Span<Cell?> frame, Store store) => frame[index]?.Resolved() ?? (frame[index] = store.NewVariable());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public override bool Match(Cell cell, Span<Cell?> frame, Store store)
        {
            if (frame[index] is { } known)
            {
                return store.Unify(known, cell);
            }

            frame[index] = cell;
            return true;
        }

        public override long? Compute(Span<Cell?> frame) => (frame[index]?.Resolved() as Whole)?.Value;
    }

    private sealed class Fixed(Cell value) : Template
    {
        public override Cell Build(Span<Cell?> frame, Store store) => value;

        public override bool Match(Cell cell, Span<Cell?> frame, Store store) => (cell = cell.Resolved()) == value || ((cell is not Structure || value is Structure) && store.Unify(cell, value));

        public override long? Compute(Span<Cell?> frame) => (value as Whole)?.Value;
    }

    private sealed class Compound(string name, Template[] parts) : Template
    {
        private readonly char sign = (name, parts.Length) is ("+" or "-" or "*", 2) ? name[0] : '\0';

        public override Cell Build(Span<Cell?> frame, Store store) => new Structure(name, Build(parts, frame, store));

        public override bool Match(Cell cell, Span<Cell?> frame, Store store)
        {
            cell = cell.Resolved();
            if (cell is Variable variable)
            {
                store.Bind(variable, Build(frame, store));
                return true;
            }

            return cell is Structure structure && structure.Is(name, parts.Length) && Match(parts, structure.Arguments, frame, store);
        }

        // Operands that fit in 32 bits cannot overflow.
        public override long? Compute(Span<Cell?> frame) => sign != '\0' && parts[0].Compute(frame) is long left && parts[1].Compute(frame) is long right && left == (int)left && right == (int)right
            ? sign == '+' ? left + right : sign == '-' ? left - right : left * right
            : null;
    }
}
