using JoinGen.Coordination.Akl;

namespace JoinGen.Coordination.Tests;

/// <summary>What programs written for AGENTS use.</summary>
public class AgentsDialectTests
{
    private const string Clauses = """
        :- public pick/1.
        pick(X) :- X = a ! true.
        pick(X) :- X = b ! true.
        sign(N, S) :- N < 0, !, S = minus.
        sign(_, S) :- !, S = plus.
        bare(0) :- !.
        either(X) :- |, X = top.
        either(X) :- true, |, X = bottom.

        evens([])-_Out :- -> true.
        evens([N|Ns])-Out :- -> ( N mod 2 =:= 0 -> [N]-Out ; true ), evens(Ns)-Out.
        tick-Count-Log :- inc-Count, [Count]-Log.
        greet-Port :- hello@Port, world@Port.
        twice(G) :- call(G, 1), call(G, 2).
        note(Prefix, N) :- format('~a~d', [Prefix, N]).
        sub(mine, mine, mine).
        unused :- missing(1), missing(2).
        """;

    private static readonly AklProgram Program = AklProgram.Parse(Clauses);

    [Theory]
    [InlineData("pick(X)", "X = a")]
    [InlineData("pick(X), X = b", "X = b")]
    [InlineData("sign(N, A), sign(1, B), N = -1, bare(Z)", "N = -1, A = minus, B = plus, Z = 0")]
    [InlineData("either(X)", "X = top")]
    [InlineData("evens([1,2,3,4], L, [])", "L = [2,4]")]
    [InlineData("tick(1, N, L, [])", "N = 2, L = [2]")]
    [InlineData("P : open_port(P, S), greet-P, bye@P", "S = [hello,world,bye]")]
    [InlineData("X = {a,b}, X = {A,B}, Y = {}", "X = {a,b}, A = a, B = b, Y = {}")]
    [InlineData("X = [16'ff, 2'101, 36'Z, 0'a]", "X = [255,5,35,97]")]
    [InlineData("A is 6 /\\ 3, B is 6 \\/ 3, C is 6 # 3, D is \\(6), E is 1 << 40, F is -9 >> 1", "A = 2, B = 7, C = 5, D = -7, E = 1099511627776, F = -5")]
    [InlineData("call(G), G = (X = 1, (X > 0 -> Y = up ; Y = down))", "G = 1=1,(1>0->up=up;up=down), X = 1, Y = up")]
    [InlineData("sub(A, _, _), add(1, 2, B), length([a,b], N), compare(O, 1, 2)", "A = mine, B = 3, N = 2, O = <")]
    [InlineData("numberof(X\\(X = a ; X = b), N)", "N = 2")]
    [InlineData("(_X = a ; _X = b), _X == b, (data(_X) -> statistics(nondet, [N, _]))", "N = 1")]
    [InlineData("X = f(X), Y = g(_Z), _Z = [a|_Z]", "X = f(X), Y = g(_1), _1 = [a|_1]")]
    [InlineData("(arg(f(a), 1, _) -> X = yes ; arg(1, a, _) -> X = yes ; X = no)", "X = no")]
    [InlineData("length(_L, 5000), length(_L, N), write(N)", "5000N = 5000")]
    [InlineData("twice(note(n))", "n1n2yes")]
    [InlineData("_S : stdout(_S), write(a)-_S, putc(0'b)@_S, format(\"~s~2f~n\", [[0'c], 0.5])-_S", "abc0.50\nyes")]
    [InlineData("read(X), read(Y), read(Z)", "X = 'a. b', Y = f(_0,_0), Z = end_of_file")]
    public void A_query_has_its_one_answer(string query, string answer) => Assert.Equal(
        $"{answer}\nSuccess\n",
        Invocation.WithInput("'a. b'. f(V,\nV).", "run", "--lang", "akl", "-e", Clauses, "--query", query).Output);

    [Fact]
    public void A_missing_procedure_is_one_warning_and_an_error_when_it_is_called()
    {
        Assert.StartsWith("program(17,11): warning JG3008: There is no procedure missing/1", Assert.Single(Program.Warnings));
        Assert.Contains("no procedure missing/1", Assert.Throws<AklException>(() => Program.Solve("unused").ToList()).Message);
    }

    [Theory]
    [InlineData("p(X) :- X in 1..9.", "finite domains")]
    [InlineData("p(X) :- fd(X > 1).", "finite domains")]
    [InlineData("p :- gmstart(_).", "graphics")]
    [InlineData("p(1'0).", "a radix from 2 to 36")]
    [InlineData("p(16'ffffffffffffffff).", "64 bits")]
    [InlineData(":- op(200, xfy, to).", "the only declarations")]
    public void What_is_left_out_is_named(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<ScriptException>(() => AklProgram.Parse(text)).Message);

    [Fact]
    public void A_chain_or_a_list_with_variables_may_be_long()
    {
        string many = string.Join(",", Enumerable.Repeat("X", 20_000));
        var program = AklProgram.Parse($"sum(X, S) :- S is {many.Replace(',', '+')}. all([{many}], X).");
        IReadOnlyDictionary<string, Term> values = program.Solve("sum(2, S), all(_L, 1), length(_L, N)").Single().Values;
        Assert.Equal((40_000, 20_000), (values["S"].NumberValue, values["N"].NumberValue));
    }

    [Theory]
    [InlineData("->")]
    [InlineData("|")]
    [InlineData("!")]
    [InlineData("?")]
    [InlineData("??")]
    public void A_procedure_means_the_same_once_it_is_compiled(string guard)
    {
        var program = AklProgram.Parse($"""
            f([], R) :- {guard} R = empty.
            f([X,X], R) :- {guard} R = twice(X).
            f(g(N), R) :- N mod 3 =:= 0, M is N * N {guard} R = [M|T], T = [].
            f(g(N), R) :- N mod 3 > 0 {guard} M is N // 2, f(g(M), R).
            f(h(X), R) :- X = 1.5 {guard} R is X + 1.
            f(7, R) :- data(R) {guard} true.
            warm(0) :- -> true.
            warm(N) :- -> f([], _), M is N - 1, warm(M).
            """);
        string[] inputs = ["[]", "[a,a]", "[a,b]", "[A,b]", "[f(1),f(1)]", "g(13)", "g(-4)", "g(3000000000)", "g(A)", "h(1.5)", "h(A)", "7", "A", "other"];
        string[] Results() =>
        [
            .. from input in inputs
               from result in program.Solve($"f({input}, R)")
               select $"{input}: {string.Join(' ', result.Values)} {string.Join(' ', result.Waiting)}",
        ];

        string[] interpreted = Results();
        Assert.Single(program.Solve("warm(20000)"));
        Assert.Equal(interpreted, Results());
    }
}
