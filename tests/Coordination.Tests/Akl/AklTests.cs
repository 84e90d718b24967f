using System.Threading.Channels;
using JoinGen.Coordination.Akl;

namespace JoinGen.Coordination.Tests;

public class AklTests
{
    private static readonly AklProgram Program = AklProgram.Parse(File.ReadAllText(Invocation.Sample("techniques.akl")) + """
        spin :- spin.
        grow(List) :- grow([x|List]).
        sign(N, Sign) := ( N < 0 -> Sign = minus ; Sign = plus ).
        either(X, Y) :- X = 1 ? true.
        either(X, Y) :- Y = 1 ? true.
        shy(X) :- X = a ?? true.
        big(X) :- among(X, [1,20,30]), X > 10 ? true.
        picky(X) :- among(N, [1,2]), (N =:= 2 -> X = a ; true) ?? true.
        down(N) :- N =< 0 -> true.
        down(N) :- -> M is N - 1, down(M).
        kind(_, [], K) :- -> K = empty.
        kind(_, [_|_], K) :- -> K = list.
        kind(_, f(X, X), K) :- -> K = twins.
        kind(_, 7000, K) :- -> K = number.
        kind(_, "a", K) :- -> K = text.
        kind(_, g(1), K) :- -> K = ground.
        kind(_, _, K) :- -> K = other.
        wide(A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q) :- -> Q is A+B+C+D+E+F+G+H+I+J+K+L+M+N+O+P.
        forever(Item, Out) :- -> Out = [Item|Rest], forever(Item, Rest).
        % Depth-first search: no test starts until the board is whole.
        blind(Size, Rows) :- count(1, Size, Numbers), shuffle(Numbers, Rows), whole(Rows, Rows).
        whole([], Rows) :- -> safe(Rows).
        whole([Row|Rest], Rows) :- data(Row) -> whole(Rest, Rows).
        """);

    [Theory]
    [InlineData("In : totals(In, 0, Out), count(1, 4, In)", "Out=[1,3,6,10]")]
    [InlineData("parity([1,2,3,4], E, O)", "E=[2,4] O=[1,3]")]
    [InlineData("twig([put(m,1), put(a,2), put(z,3), put(a,4), get(a,A), get(z,Z), get(q,Q)])", "A=some(4) Z=some(3) Q=none")]
    [InlineData("sign(-1, A), sign(N, B), N = 0", "A=minus N=0 B=plus")]
    [InlineData("(X = a ; X = b), (Y = 1 ; Y = 2)", "X=a Y=1", "X=a Y=2", "X=b Y=1", "X=b Y=2")]
    [InlineData("(N : among(N, [1,5,9]), N > 3 -> X = N ; X = none)", "X=5")]
    [InlineData("(N : among(N, [1,2]), N > 3 -> X = N ; X = none)", "X=none")]
    [InlineData("(N : among(N, L), N > 3 -> X = N ; X = none), count(1, 5, L)", "L=[1,2,3,4,5] X=4")]
    [InlineData("bagof(N, (among(N, L), N > 1), Bag), count(1, 3, L)", "Bag=[2,3] L=[1,2,3]")]
    [InlineData("unordered_bagof(N\\among(N, []), Bag)", "Bag=[]")]
    [InlineData("bagof(p(N,Inner), (Inner : among(N, [1,2]), fail), Bag)", "Bag=[]")]
    [InlineData("bagof(Inner, (N : among(N, [1,2]), bagof(M, (among(M, [1,2]), M >= N), Inner)), Bag)", "Bag=[[1,2],[2]]")]
    [InlineData("(X = a -> Y = yes ; Y = no), X = b", "X=b Y=no")]
    [InlineData("(X = Y -> Z = same ; Z = other), Y = X", "X=X Y=X Z=same")]
    [InlineData("(either(X, Y) | Z = done), Y = 1", "X=X Y=1 Z=done")]
    [InlineData("big(X)", "X=20", "X=30")]
    [InlineData("picky(X)", "X=X", "waits: picky(X)")]
    [InlineData("picky(X), X = a", "X=a", "X=a")]
    [InlineData("kind(_, [], A), kind(_, [1], B), kind(_, f(g(1), g(1)), C), kind(_, f(1, 2), D)", "A=empty B=list C=twins D=other")]
    [InlineData("N : N is 6999 + 1, kind(_, N, A), kind(_, \"a\", B), kind(_, a, C), kind(_, g(1), D), kind(_, g(2), E)", "A=number B=text C=other D=ground E=other")]
    [InlineData("kind(_, f(X, 1), K), X = 1", "X=1 K=twins")]
    [InlineData("wide(1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,Sum)", "Sum=16")]
    [InlineData("(spin | X = a ; down(5) | X = b ; spin | X = c)", "X=b")]
    [InlineData("(spin -> X = a ; X = b), down(5), fail")]
    [InlineData("bagof(x, spin, L), down(5), fail")]
    [InlineData("(down(100000) -> X = a ; X = b), down(400000)", "X=a")]
    [InlineData("shy(X), X = a", "X=a")]
    [InlineData("A is B / 2, B is 7 // 2, C = 1 + 2", "A=1.5 B=3 C=1+2")]
    [InlineData("a \\= b, \\+ among(c, [a]), f(X) == f(1), X = 1", "X=1")]
    [InlineData("functor(T, f, 2), arg(1, T, a), functor(g(1), N, A), atom(N)", "T=f(a,_0) N=g A=1")]
    [InlineData("P, Q : open_port(P, S), send(b, Q), send(a, P, Q)", "S=[a,b]")]
    [InlineData("among(X, [a]), X = b")]
    [InlineData("(X = a -> Y = yes ; Y = no)", "waits: a choice in the query, on [X,Y]")]
    [InlineData("bagof(x, Y = 1, L), bagof(x, Y = 2, M)", "waits: a bagof in the query, on [L,Y] a bagof in the query, on [M,Y]")]
    [InlineData("shy(X)", "waits: shy(X)")]
    [InlineData("totals(In, 0, Out), X is Y + 1", "waits: totals(In,0,Out) is(X,Y+1)")]
    public void A_query_has_its_results(string query, params string[] expected) => Assert.Equal(expected, Program.Solve(query).Select(
        result => result.IsAnswer ? string.Join(' ', result.Values.Select(entry => $"{entry.Key}={entry.Value}")) : $"waits: {string.Join(' ', result.Waiting)}"));

    [Fact]
    public void Determinate_work_comes_before_any_split()
    {
        using var output = new StringWriter();
        Assert.Equal(2, Program.Solve("among(X, [1,2]), (data(X) -> write(X)), write(start)", new() { Output = output }).Count());
        Assert.Equal("start12", output.ToString());
    }

    [Fact]
    public void A_long_guard_that_has_written_is_not_started_again()
    {
        using var output = new StringWriter();
        Assert.Single(Program.Solve("(write(once), down(100000) -> true), down(200000)", new() { Output = output }));
        Assert.Equal("once", output.ToString());
    }

    [Fact]
    public void Waiting_tests_save_most_of_the_splits()
    {
        AklResult[] early = [.. Program.Solve("queens(8, Rows)")], late = [.. Program.Solve("blind(8, Rows)")];
        Assert.Equal(92, early.Length);
        Assert.Equal(late.Select(result => result.Values["Rows"]), early.Select(result => result.Values["Rows"]));
        Assert.Equal((5180L, 101_878L), (early[^1].Splits, late[^1].Splits));
    }

    [Fact]
    public async Task With_a_seed_a_merger_starves_neither_of_two_endless_inputs()
    {
        var items = await Program.StreamAsync("A, B : forever(a, A), forever(b, B), blend(A, B, Out), data(In)", AsyncEnumerable.Empty<Term>(), new AklOptions { Seed = 0 }).Take(5000).ToListAsync();
        Assert.InRange(items.Count(item => item.Name == "a"), 2000, 3000);
    }

    [Fact]
    public async Task A_process_replies_while_it_is_fed()
    {
        var input = Channel.CreateUnbounded<Term>();
        await using IAsyncEnumerator<Term> totals = Program.StreamAsync("totals(In, 0, Out)", input.Reader.ReadAllAsync()).GetAsyncEnumerator();
        foreach ((long item, long total) in new[] { (3, 3), (4, 7) })
        {
            input.Writer.TryWrite(item);
            Assert.True(await totals.MoveNextAsync().Soon());
            Assert.Equal(total, totals.Current.NumberValue);
        }

        input.Writer.Complete();
        Assert.False(await totals.MoveNextAsync().Soon());
    }

    [Fact]
    public async Task Each_item_of_a_stream_has_its_own_steps() =>
        Assert.Equal(20_000, await Program.StreamAsync("totals(In, 0, Out)", AsyncEnumerable.Repeat<Term>(1, 20_000), new() { MaxSteps = 100 }).CountAsync());

    [Fact]
    public async Task A_stream_lets_go_of_the_items_that_have_passed()
    {
        WeakReference first = null;
        IAsyncEnumerable<Term> input = AsyncEnumerable.Range(0, 100).Select(number =>
        {
            var item = Term.Text($"{number}");
            first ??= new WeakReference(item);
            return item;
        });
        await using var output = Program.StreamAsync("A, B, C, D, E : f(A, B, C, D, E) = f(1, 2, 3, 4, In), blend(E, [], Out)", input).GetAsyncEnumerator();
        for (int i = 0; i < 50; i++)
        {
            await output.MoveNextAsync();
        }

        GC.Collect();
        Assert.False(first.IsAlive);
    }

    [Theory]
    [InlineData("Other : totals(Other, 0, Out), data(In)", "stuck at totals(")]
    [InlineData("totals(In, 0, Out), fail", "has failed")]
    public async Task A_process_that_cannot_finish_says_so(string goal, string reason) =>
        Assert.Contains(reason, (await Assert.ThrowsAsync<AklException>(async () => await Program.StreamAsync(goal, AsyncEnumerable.Empty<Term>()).ToListAsync())).Message);

    [Theory]
    [InlineData("X is a + 1", "a is not a number", false)]
    [InlineData("X is sqrt(4)", "There is no function sqrt/1", false)]
    [InlineData("X is 2.5 mod 2", "needs whole numbers", false)]
    [InlineData("send(a, b)", "is no port", false)]
    [InlineData("spin", "limit of 3000000 steps", true)]
    [InlineData("X = X + 1, Y is X", "contains itself", true)]
    public void A_run_that_goes_wrong_says_why(string query, string reason, bool isLimit)
    {
        AklException error = Assert.Throws<AklException>(() => Program.Solve(query, new() { MaxSteps = 3_000_000 }).ToList());
        Assert.Contains(reason, error.Message);
        Assert.Equal(isLimit, error.IsLimit);
    }

    [Fact]
    public void A_run_stops_at_its_memory_limit() =>
        Assert.Contains("bytes of memory", Assert.Throws<AklException>(() => Program.Solve("grow([])", new() { MaxBytes = 10_000_000 }).ToList()).Message);

    [Theory]
    [InlineData("p :- -> true.\np :- | true.", "program(2,1): error JG3004: The clauses of one definition")]
    [InlineData("X is Y :- true.", "program(1,1): error JG3004: is(X,Y) cannot be the head")]
    [InlineData("p :- X.", "program(1,6): error JG3004: X is no statement")]
    public void A_mistake_is_found_before_the_run(string text, string error) => Assert.StartsWith(error, Assert.Throws<ScriptException>(() => AklProgram.Parse(text)).Message);

    [Fact]
    public void The_tool_prints_answers_and_waiting_goals()
    {
        string sample = Invocation.Sample("techniques.akl");
        Assert.Equal(new Invocation(0, "R = [2,4,1,3]\nR = [3,1,4,2]\nSuccess\n", ""), Invocation.Of("run", sample, "--query", "queens(4, R)"));
        Assert.Equal(new Invocation(1, """{"status":"suspended","answers":[],"waiting":["safe(R)"]}""" + "\n", ""), Invocation.Of("run", sample, "--query", "safe(R)", "--json"));
        Assert.Equal(3, Invocation.Of("run", sample, "--query", "among(X, L), data(X)", "--max-steps", "5000", "--json").Status);
    }

    [Fact]
    public void The_prompt_keeps_its_clauses_until_reset()
    {
        var result = Invocation.WithInput("twice(X, Y) :- Y is 2 * X.\nbad :- missing.\ntwice(4, Y)\nreset\ntwice(4, Y)\n", "repl", "akl");
        Assert.Equal("Y = 8\nSuccess\n", result.Output);
        Assert.Contains("no procedure twice/2", result.Error);
    }
}
