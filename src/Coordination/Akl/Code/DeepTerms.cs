using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Code;

/// <summary>Templates use the call stack. So a long list or chain that has variables is cut into pieces, which equations join.</summary>
internal static class DeepTerms
{
    private const int MostDepth = 200;

    public static FlatClause Cut(FlatClause clause)
    {
        List<Term> guard = WithPieces(clause.Head);
        Term head = guard[0];
        guard.RemoveAt(0);
        return new FlatClause(head, [.. guard, .. clause.Guard.SelectMany(AfterPieces)], [.. clause.Body.SelectMany(AfterPieces)]);
    }

    private static IEnumerable<Term> AfterPieces(Term goal) => Enumerable.Reverse(WithPieces(goal));

    /// <summary>The top of a term, then the equations for the rest from the top down.</summary>
    private static List<Term> WithPieces(Term term)
    {
        List<Term> pieces = [term];
        for (int i = 0; i < pieces.Count; i++)
        {
            pieces[i] = Top(pieces[i], MostDepth, pieces);
        }

        return pieces;
    }

    private static Term Top(Term term, int depth, List<Term> pieces)
    {
        if (term.IsGround || term.Kind == TermKind.Variable)
        {
            return term;
        }

        if (depth > 0)
        {
            return Term.Of(term.Name, Array.ConvertAll(term.Items, part => Top(part, depth - 1, pieces)));
        }

        Term joint = Term.Fresh();
        pieces.Add(Term.Of("=", joint, term));
        return joint;
    }
}
