namespace JoinGen.Coordination.Terms;

/// <summary>The values that unification has given to variables, which can be taken back to a mark.</summary>
internal sealed class Bindings
{
    private readonly Dictionary<Term, Term> values = [];
    private readonly List<Term> trail = [];
    private readonly Stack<(Term, Term)> pending = new();

    public int Mark => trail.Count;

    public static bool CanUnify(Term left, Term right) =>
        left.IsGround && right.IsGround ? left.Equals(right) : new Bindings().Unify(left.IsGround ? left : left.Renamed(), right);

    public void Undo(int mark)
    {
        for (; trail.Count > mark; trail.RemoveAt(trail.Count - 1))
        {
            values.Remove(trail[trail.Count - 1]);
        }
    }

    /// <summary>Follows a variable to its value, or to the last variable of its chain.</summary>
    public Term Walk(Term term)
    {
        while (term.Kind == TermKind.Variable && values.TryGetValue(term, out Term? value))
        {
            term = value;
        }

        return term;
    }

    public Term Resolve(Term term) => values.Count == 0 ? term : term.Substitute(Walk, repeats: true);

    /// <summary>Unifies with the occurs check, so that no term is ever cyclic. A failure binds nothing.</summary>
    public bool Unify(Term left, Term right)
    {
        int mark = Mark;
        pending.Clear();
        for (pending.Push((left, right)); pending.Count > 0;)
        {
            (left, right) = pending.Pop();
            left = Walk(left);
            right = Walk(right);
            if (!Step(left, right))
            {
                Undo(mark);
                return false;
            }
        }

        return true;
    }

    private bool Step(Term left, Term right)
    {
        if (left.Kind == TermKind.Variable || right.Kind == TermKind.Variable)
        {
            return left.Equals(right) || (left.Kind == TermKind.Variable ? Bind(left, right) : Bind(right, left));
        }

        if ((left.IsGround && right.IsGround) || !left.HasSameHead(right))
        {
            return left.Equals(right);
        }

        for (int i = left.Arity - 1; i >= 0; i--)
        {
            pending.Push((left[i], right[i]));
        }

        return true;
    }

    private bool Bind(Term variable, Term value)
    {
        if (value is { Kind: TermKind.Compound, IsGround: false } && Occurs(variable, value))
        {
            return false;
        }

        values.Add(variable, value);
        trail.Add(variable);
        return true;
    }

    private bool Occurs(Term variable, Term term)
    {
        HashSet<Term> seen = [];
        for (var unread = new Stack<Term>([term]); unread.Count > 0;)
        {
            foreach (Term inner in unread
                .Pop()
                .Parts(part => !part.IsGround)
                .Where(part => part.Kind == TermKind.Variable && seen.Add(part)))
            {
                if (values.TryGetValue(inner, out Term? value))
                {
                    unread.Push(value);
                }
            }
        }

        return seen.Contains(variable);
    }
}
