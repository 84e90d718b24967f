using JoinGen.Coordination.Akl;

namespace JoinGen.Coordination.Tests;

/// <summary>A deep guard or a bagof that waits is paused, and goes on from there.</summary>
public class DeepGuardTests
{
    private static readonly AklProgram Program = AklProgram.Parse("""
        % Makes an item only when the last one has been acknowledged.
        feed(0, S) :- -> S = [].
        feed(N, S) :- -> S = [item(N, Ack)|T], more(Ack, N, T).
        more(ok, N, T) :- -> M is N - 1, feed(M, T).
        ack([]) :- -> true.
        ack([item(_, A)|T]) :- -> A = ok, ack(T).
        ends([]) :- -> true.
        ends([_|T]) :- -> ends(T).
        total([], Sum) :- -> Sum = 0.
        total([item(N, _)|T], Sum) :- -> total(T, Rest), Sum is Rest + N.

        among(X, [X|_]).
        among(X, [_|T]) :- among(X, T).
        seen(X, [Y|_]) :- ?? X = Y.
        seen(X, [_|T]) :- ?? seen(X, T).
        first([H|_], R, Tail) :- -> R = H, Tail = [].
        from(N, N).
        from(N, X) :- M is N + 1, from(M, X).
        down(0) :- -> true.
        down(N) :- -> M is N - 1, down(M).

        % Binds its outputs one at a time, each only after a split.
        slowly([], []).
        slowly([X|Xs], [X|Ys]) :- among(Go, [no, yes]), then(Go, Xs, Ys).
        then(yes, Xs, Ys) :- -> slowly(Xs, Ys).
        """);

    [Theory]
    [InlineData("(ends(S) -> R = yes)", "yes")]
    [InlineData("(Sum : total(S, Sum) -> R = Sum)", "200010000")]
    [InlineData("(Inner : (Sum : total(S, Sum) | Inner = Sum) ? R = Inner)", "200010000")]
    [InlineData("bagof(Sum, total(S, Sum), R)", "[200010000]")]
    [InlineData("bagof(N, (seen(item(N, _), S), N < 3), R)", "[2,1]")]
    public void One_that_follows_a_stream_takes_steps_in_proportion(string watcher, string result) => Assert.Equal(
        result,
        Program.Solve($"S : {watcher}, feed(20000, S), ack(S)", new() { MaxSteps = 2_000_000 }).Single().Values["R"].ToString());

    [Theory]
    [InlineData("(write(hi), data(X) -> true), X = 1", "hi")]
    [InlineData("bagof(x, (write(hi), data(X)), _), X = 1", "hi")]
    [InlineData("(write(hi), X = 1 ? true ; X = 2 ? true)", "hi")]
    [InlineData("(write(hi), data(X) -> write(X)), among(X, [1,2])", "hi12")]
    [InlineData("(among(X, [1,2]) ? write(X))", "12")]
    [InlineData("(N : write(hi), among(N, [1,2]), down(100000), N > 1 -> write(N)), down(400000)", "hi2")]
    public void Its_output_happens_once(string query, string written)
    {
        using var output = new StringWriter();
        Assert.All(Program.Solve(query, new() { Output = output }).ToList(), result => Assert.True(result.IsAnswer));
        Assert.Equal(written, output.ToString());
    }

    [Theory]
    [InlineData("L, T : unordered_bagof(X, seen(X, [a|T]), L), first(L, R, T)", "a")]
    [InlineData("L, T : unordered_bagof(X, (data(T), X = late ; X = early), L), first(L, R, T)", "early")]
    [InlineData("(L, N : unordered_bagof(X, from(5, X), L), first(L, N, _), N =:= 6 -> R = six ; R = other)", "other")]
    public void An_unordered_bag_gives_each_answer_when_it_is_there(string query, string result) =>
        Assert.Equal(result, Program.Solve(query).Single().Values["R"].ToString());

    [Fact]
    public void A_random_search_has_the_same_answers_in_any_guard_however_late_its_input_comes()
    {
        int varied = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            string search = $"among(A, [1,2,3]), among(B, [1,2,3]), {Statement(random, depth: 3)}";
            string input = $"[{random.Next(1, 4)},{random.Next(1, 4)},{random.Next(1, 4)}]";
            string[] Answers(string query) => [.. Program.Solve(query).Select(result => result.IsAnswer ? result.Values["R"].ToString() : "waits")];
            string[] Late(string statement) => Answers($"In = [_,_,_], {statement}, Copy = In, slowly({input}, Copy)");
            string[] Items(string[] bags) => [.. Term.Parse(Assert.Single(bags)).AsList().Select(item => item.ToString())];
            void Same(IEnumerable<string> expected, IEnumerable<string> actual) =>
                Assert.True(expected.SequenceEqual(actual), $"Seed {seed}: {search} on {input}: {string.Join(' ', expected)} against {string.Join(' ', actual)}");

            string[] plain = Answers($"In = {input}, {search}, R = A-B");
            varied += plain.Length > 1 ? 1 : 0;
            Same(plain.Order(), Late($"(A, B : {search} ? R = A-B)").Order());
            Same(plain.Order(), Late($"(A, B : {search} ?? R = A-B)").Order());
            Same(plain.Order(), Items(Late($"unordered_bagof(A-B, ({search}), R)")).Order());
            Same(plain, Items(Late($"bagof(A-B, ({search}), R)")));
            Same([plain.FirstOrDefault("none")], Late($"(A, B : {search} -> R = A-B ; R = none)"));
        }

        Assert.InRange(varied, 100, 300);
    }

    /// <summary>A statement about A, B and the list In. It has at most one solution for each A and B, so their order is known.</summary>
    private static string Statement(Random random, int depth)
    {
        string Inner() => Statement(random, depth - 1);
        string Value() => random.Next(2) == 0 ? "A" : "B";
        return random.Next(depth == 0 ? 3 : 9) switch
        {
            0 => $"{Value()} =< {random.Next(1, 4)}",
            1 => $"(X : seen(X, In), X =:= {Value()} -> true)",
            2 => $"(X : In = [_,X,_], X >= {Value()} -> true)",
            3 => $"({Inner()} -> {Inner()} ; true -> {Inner()})",
            4 => $"({Inner()} | true ; {Inner()} | true)",
            5 => $"\\+ ({Inner()})",
            6 => $"(L : bagof(X, (seen(X, In), X > {Value()}, {Inner()}), L), L = [_|_] -> true)",
            7 => $"({Inner()} ?? {Inner()})",
            _ => $"{Inner()}, {Inner()}",
        };
    }
}
