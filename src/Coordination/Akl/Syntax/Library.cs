using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>The procedures that programs written for AGENTS expect. A program's own definition of one of them wins.</summary>
internal static class Library
{
    public const int MostCallArguments = 8;

    private const string Source = """
        dif(X, Y) :- X \= Y.
        X @=< Y :- \+ X @> Y.
        X @>= Y :- \+ X @< Y.
        compare(Order, X, Y) := ( X @< Y -> Order = (<) ; X @> Y -> Order = (>) ; Order = (=) ).

        inc(X, Z) :- Z is X + 1.
        dec(X, Z) :- Z is X - 1.
        neg(X, Z) :- Z is -X.
        add(X, Y, Z) :- Z is X + Y.
        sub(X, Y, Z) :- Z is X - Y.
        minus(X, Y, Z) :- Z is X - Y.
        mul(X, Y, Z) :- Z is X * Y.
        div(X, Y, Z) :- Z is X / Y.
        idiv(X, Y, Z) :- Z is X // Y.
        equal(X, Y) :- X =:= Y.
        not_equal(X, Y) :- X =\= Y.
        int_not_equal(X, Y) :- X =\= Y.
        less(X, Y) :- X < Y.
        greater(X, Y) :- X > Y.
        not_less(X, Y) :- X >= Y.
        not_greater(X, Y) :- X =< Y.

        length(List, Length) :- data(List) | list_to_length(List, Length).
        length(List, Length) :- data(Length) | length_to_list(Length, List).
        list_to_length(List, Length) :- count_items(List, 0, Length).
        count_items([], Count, Length) :- -> Length = Count.
        count_items([_|Rest], Count, Length) :- -> Next is Count + 1, count_items(Rest, Next, Length).
        length_to_list(0, List) :- -> List = [].
        length_to_list(Length, List) :- Length > 0 -> List = [_|Rest], Left is Length - 1, length_to_list(Left, Rest).

        term_to_functor(Term, Name, Arity) :- data(Term) -> functor(Term, Name, Arity).
        tree_to_functor(Term, Name, Arity) :- term_to_functor(Term, Name, Arity).
        functor_to_term(Name, Arity, Term) :- functor(New, Name, Arity) -> Term = New.
        functor_to_tree(Name, Arity, Term) :- functor_to_term(Name, Arity, Term).

        write(Term)-Stream :- write(Term)@Stream.
        writeq(Term)-Stream :- writeq(Term)@Stream.
        nl-Stream :- nl@Stream.
        fnl-Stream :- nl@Stream, fflush@Stream.
        format(Text)-Stream :- format(Text, [])@Stream.
        format(Text, Values)-Stream :- format(Text, Values)@Stream.
        read(Term)-Stream :- read(Term)@Stream.
        writeq(Term) :- stdout(Out), writeq(Term)@Out.
        format(Text) :- format(Text, []).
        format(Text, Values) :- stdout(Out), format(Text, Values)@Out.
        read(Term) :- stdin(In), read(Term)@In.

        statistics :-
            statistics(runtime, [Time|_]), statistics(nondet, [Splits|_]),
            format('~w msec, ~w nondeterministic steps~n', [Time, Splits]).
        """;

    private static readonly Lazy<AklReader> Clauses = new(() => AklReader.ReadLibrary(new Script("library", Source)));

    public static IEnumerable<Definition> Definitions => Clauses.Value.OwnDefinitions;

    public static bool Has(Term goal) => IsNative(goal.Name, goal.Arity) || Clauses.Value.Defines(goal);

    /// <summary>Whether the machine itself supplies it.</summary>
    public static bool IsNative(string name, int arity) =>
        (name, arity) is ("call", >= 1 and <= MostCallArguments) or ("stdin" or "stdout" or "stderr", 1) or ("statistics", 2)
        || NamedFiles.IsLoad(name, arity);

    /// <summary>The part of AGENTS that a missing procedure belongs to, if that part is left out here.</summary>
    public static string? MissingPartOf(Term goal) => (goal.Name, goal.Arity) switch
    {
        ("in", 2) or ("fd", _) or ("domain", 3) => "finite domains",
        var (name, _) when name.StartsWith("fd_", StringComparison.Ordinal) => "finite domains",
        ("gmstart", _) => "graphics",
        _ => null,
    };
}
