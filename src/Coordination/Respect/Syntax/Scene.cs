using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Respect.Syntax;

/// <summary>Helper clauses by name and arity. Each is a term <c>Head :- Body</c>.</summary>
internal sealed class Clauses : Dictionary<(string Name, int Arity), List<Term>>
{
    /// <summary>What every centre has, unless it defines the same name.</summary>
    public static readonly Clauses Library = Read("""
        member(X, [X|_]).
        member(X, [_|T]) :- member(X, T).
        append([], L, L).
        append([H|T], L, [H|R]) :- append(T, L, R).
        length([], 0).
        length([_|T], N) :- length(T, M), N is M + 1.
        once(Goal) :- call(Goal), !.
        forall(Case, Test) :- \+ (Case, \+ Test).
        memberchk(X, L) :- member(X, L), !.
        reverse(L, R) :- '$reverse'(L, [], R).
        '$reverse'([], R, R).
        '$reverse'([H|T], Done, R) :- '$reverse'(T, [H|Done], R).
        last([X], X).
        last([_|T], X) :- last(T, X).
        select(X, [X|T], T).
        select(X, [H|T], [H|R]) :- select(X, T, R).
        """);

    public List<Term>? For(Term goal) =>
        TryGetValue((goal.Name, goal.Arity), out List<Term>? clauses) || Library.TryGetValue((goal.Name, goal.Arity), out clauses)
            ? clauses
            : null;

    public void Add(Term clause)
    {
        clause = clause.Is(":-", 2) ? clause : Term.Of(":-", clause, "true");
        (TryGetValue((clause[0].Name, clause[0].Arity), out List<Term>? known)
            ? known
            : this[(clause[0].Name, clause[0].Arity)] = []).Add(clause);
    }

    private static Clauses Read(string text)
    {
        Clauses clauses = [];
        for (var reader = new TermReader(new Script("library", text), Dialect.Prolog); !reader.IsAtEnd;)
        {
            clauses.Add(reader.ReadClause());
        }

        return clauses;
    }
}

/// <summary>A centre as a script declares it.</summary>
internal sealed record CentreDeclaration(Term Name, List<Term> Tuples, List<Term> Reactions, Clauses Helpers);

/// <summary>An agent, and the centre whose helpers it may call and that its operations go to unless they name another.</summary>
internal sealed record AgentDeclaration(Term Name, Term Goals, CentreDeclaration Home);

internal sealed record Scene(List<CentreDeclaration> Centres, List<AgentDeclaration> Agents)
{
    /// <summary>What the reader found that is allowed, and probably not meant.</summary>
    public List<string> Warnings { get; } = [];
}
