namespace JoinGen.Coordination.Terms;

/// <summary>Ways through a term, none of them recursive.</summary>
internal static class TermWalks
{
    /// <summary>The term and all its parts, from left to right, without entering those that <paramref name="enters"/> refuses.</summary>
    public static IEnumerable<Term> Parts(this Term term, Func<Term, bool>? enters = null)
    {
        for (var pending = new Stack<Term>([term]); pending.Count > 0;)
        {
            Term part = pending.Pop();
            yield return part;
            for (int i = enters?.Invoke(part) == false ? -1 : part.Arity - 1; i >= 0; i--)
            {
                pending.Push(part[i]);
            }
        }
    }

    /// <summary>The operands of a chain of one binary operator, however it is bracketed.</summary>
    public static IEnumerable<Term> Operands(this Term term, string name) =>
        term.Parts(part => part.Is(name, 2)).Where(part => !part.Is(name, 2));

    /// <summary>Replaces each variable. If <paramref name="repeats"/>, the variables in what replaces it are replaced in turn.</summary>
    /// <param name="term">The term.</param>
    /// <param name="replace">Returns the variable itself to leave it.</param>
    /// <param name="repeats">Whether to go on into the replacement.</param>
    public static Term Substitute(this Term term, Func<Term, Term> replace, bool repeats = false)
    {
        if (term.IsGround)
        {
            return term;
        }

        var open = new Stack<(Term Old, Term[] New, int Done)>();
        while (true)
        {
            bool isFinal = term.IsGround;
            if (term.Kind == TermKind.Variable)
            {
                term = replace(term);
                isFinal = !repeats || term.IsGround || term.Kind == TermKind.Variable;
            }

            if (!isFinal)
            {
                open.Push((term, new Term[term.Arity], 0));
                term = term[0];
                continue;
            }

            while (true)
            {
                if (open.Count == 0)
                {
                    return term;
                }

                (Term old, Term[] made, int done) = open.Pop();
                made[done++] = term;
                if (done < made.Length)
                {
                    open.Push((old, made, done));
                    term = old[done];
                    break;
                }

                term = Term.Of(old.Name, made);
            }
        }
    }

    /// <summary>A copy whose variables no other term has.</summary>
    public static Term Renamed(this Term term) => Rename(term, _ => Term.Fresh());

    /// <summary>
    /// A copy whose variables are <c>_0</c>, <c>_1</c> and so on, so that terms that differ only in their variables' names are equal.
    /// </summary>
    public static Term Canonical(this Term term) => Rename(term, number => Term.Variable($"_{number}"));

    /// <summary>A total order that does not depend on hashes, so that it is the same in every process.</summary>
    public static int Compare(Term left, Term right)
    {
        Stack<(Term, Term)>? pending = null;
        while (true)
        {
            if (!ReferenceEquals(left, right))
            {
                if (!left.HasSameHead(right))
                {
                    int order = left.Kind != right.Kind ? left.Kind - right.Kind
                        : left.Kind == TermKind.Number ? left.NumberValue.CompareTo(right.NumberValue)
                        : left.Kind == TermKind.Real ? left.RealValue.CompareTo(right.RealValue)
                        : left.Arity != right.Arity ? left.Arity - right.Arity
                        : string.CompareOrdinal(left.Name, right.Name);
                    return order != 0 ? order : left.GetHashCode().CompareTo(right.GetHashCode());
                }

                for (int i = left.Arity - 1; i >= 0; i--)
                {
                    (pending ??= new()).Push((left[i], right[i]));
                }
            }

            if (pending is not { Count: > 0 })
            {
                return 0;
            }

            (left, right) = pending.Pop();
        }
    }

    private static Term Rename(Term term, Func<int, Term> make)
    {
        if (term.IsGround)
        {
            return term;
        }

        Dictionary<Term, Term> names = [];
        return term.Substitute(variable => names.TryGetValue(variable, out Term? known) ? known : names[variable] = make(names.Count));
    }
}
