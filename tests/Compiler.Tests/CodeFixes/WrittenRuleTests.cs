using static JoinGen.Compiler.Tests.CodeFixes.Fixing;

namespace JoinGen.Compiler.Tests.CodeFixes;

public sealed class WrittenRuleTests
{
    [Theory]
    [InlineData("int F(bool b)", "F(true)", "F(false)", "int OnF()")]
    [InlineData("int F(Color color)", "F(not Color.Blue)", "F(Color.Blue)", "int OnF()")]
    [InlineData("ValueTask<int> F(int n, string? @class)", "F(0, _)", "F(n, @class)", "int OnF(int n, string? @class)")]
    [InlineData("Task F(int n, CancellationToken token)", "F(0)", "F(n)", "void OnF(int n)")]
    [InlineData("void F(int n)", "F(1 or 2) & G()", "F(not (1 or 2) and n)", "void OnF(int n)")]
    [InlineData("void F(string s)", """F(\"a\\\"\\n\") after 1s""", """F(not \"a\\\"\\n\" and s)""", "void OnF(string s)")]
    [InlineData("void F(int a, Shape b)", "F(1, Circle(> 2)) & G()", "F(a, b) when (a, b) is not (1, Circle(> 2) _)", "void OnF(int a, Shape b)")]
    public Task An_uncovered_call_gets_a_rule_that_steals_from_no_other(string channel, string old, string pattern, string method) =>
        FixesAsync("JG2003", Title(pattern), InClass($$"""
            [Join] public partial {{channel}};
            {{(old.Contains("G()") ? "[Join] public partial void G();" : "")}}
            [When("{{old}}")] int R() => 1;«→

            [When("{{pattern}}")]
            private {{method}} => throw new NotImplementedException();»
            """));

    [Fact]
    public Task A_catch_all_ranks_below_the_other_rules_and_is_static_for_a_multimethod() => FixesAsync("JG2003", Title("F(n)"), InClass("""
        [Join] public static partial int F(int n);
        [When("F(0)", Priority = -2)] static int OnF() => 1;«→

        [When("F(n)", Priority = -2)]
        private static int OnF2(int n) => throw new NotImplementedException();»
        """));

    [Fact]
    public Task A_rule_for_an_uncovered_call_joins_the_state_of_the_others() => FixesAsync("JG2003", Title("Add(n) & Total(n2)"), InClass("""
        public C() => Total(0);
        [Join(State = true)] private partial void Total(int n);
        [Join] public partial void Add(int n);
        [When("Add(> 0 and n) & Total(sum)")] void R(int n, int sum) => Total(sum + n);«→

        [When("Add(n) & Total(n2)")]
        private void OnAdd(int n, int n2)
        {
            Total(n2);
            throw new NotImplementedException();
        }»
        """));

    [Fact]
    public Task All_channels_get_a_rule() => FixesAllAsync("JG2003", Title("A(shape)"), InClass("""
        [Join] public partial void A(Shape shape);
        [Join] public partial void A();«→

        [When("A(shape)")]
        private void OnA(Shape shape) => throw new NotImplementedException();

        [When("A()")]
        private void OnA2() => throw new NotImplementedException();»
        """));

    [Fact]
    public async Task State_alone_gets_no_rule() => Assert.Empty(await MenuAsync("JG2003", InClass("[Join(State = true)] public partial void S();")));

    [Theory]
    [InlineData("Shape a, Shape b", "F(Circle, _)", "F(_, Box)", "F(Circle a, Box b)", "Circle a, Box b")]
    [InlineData("object a", "F(ISoft)", "F(IWarm)", "F(ISoft and IWarm a)", "object a")]
    [InlineData("int a", "F(> 0 and < 50)", "F(< 10 or 20)", "F(> 0 and < 50 and (< 10 or 20) and a)", "int a")]
    [InlineData("string a, Color b, int c", """F(\"\\\"&\", _, _)""", "F(_, Color.Red, _)", """F(\"\\\"&\", Color.Red, c)""", "int c")]
    [InlineData("int[] a", "F([1, ..])", "F([_, 2, ..])", "F([1, ..] and [_, 2, ..] a)", "int[] a")]
    [InlineData("Shape a, int b", "F(Circle { Radius: 1 }, _)", "F(Circle, 2)", "F(Circle { Radius: 1 } a, 2)", "Circle a")]
    public Task An_ambiguous_call_gets_a_rule_for_the_whole_overlap(string channel, string first, string second, string pattern, string parameters) =>
        FixesAsync("JG2002", Title(pattern), InClass($$"""
            [Join] public partial int F({{channel}});

            «→[When("{{pattern}}")]
            private int OnF({{parameters}}) => throw new NotImplementedException();

            »// The first.
            [When("{{first}}")] int R() => 1;
            [When("{{second}}")] int S() => 2;
            [When("F")] int T() => 3;
            """));

    [Fact]
    public Task The_overlap_keeps_keys_state_replies_and_priority_across_files() => FixesAsync(
        "JG2002",
        Title("B(key, 2) & S(true and on) & A(key, 1) -> reply"),
        InClass("""
            public C() => S(true);
            public Task Call() => Task.WhenAll(A(1, 1), B(1, 1));
            [Join(State = true)] private partial void S(bool on);
            [Join] private partial Task<int> A(int id, int x);
            [Join] private partial Task<int> B(int id, int y);

            «→[When("B(key, 2) & S(true and on) & A(key, 1) -> reply", Priority = 3)]
            private int OnBA(int key, bool on, Reply<int> reply)
            {
                S(on);
                throw new NotImplementedException();
            }

            »[When("A(key, 1) & B(key, _) -> b & S(true)", Priority = 3)] int R(Reply<int> b) { S(false); b.Return(1); return 1; }
            """),
        InClass("""[When("B(id, 2) & S(true) & A(id, _) -> a", Priority = 3)] int T(Reply<int> a) { S(false); a.Return(1); return 1; }"""));

    [Fact]
    public Task A_repeated_channel_is_paired_in_the_way_that_can_fit() => FixesAsync("JG2002", Title("A(2) & A(1)"), InClass("""
        public void Call() => A(1);
        [Join] private partial void A(int n);

        «→[When("A(2) & A(1)")]
        private void OnA() => throw new NotImplementedException();

        »[When("A(1) & A(_)")] void R() { }
        [When("A(2) & A(_)")] void S() { }
        """));

    private static string Title(string literal) => $"Write a rule for '{Microsoft.CodeAnalysis.CSharp.SyntaxFactory.ParseToken($"\"{literal}\"").ValueText}'";
}
