using static JoinGen.Compiler.Tests.CodeFixes.Fixing;

namespace JoinGen.Compiler.Tests.CodeFixes;

public sealed class SharedVariableTests
{
    private const string Channels = """
        [Join] public partial void A(int x, string s);
        [Join] public partial void B(int y);

        """;

    [Theory]
    [InlineData("x", """ "A(x, _) & B(«y→x»)« when x == y→»" """, "")]
    [InlineData("y", """ "A(«x→y», _) & B(y)« when (x == y)→»" """, "int y")]
    [InlineData("y", """ "A(var «x→y», _) & B« when x == y→»" """, "")]
    [InlineData("x", """ "A(x, s) & B(«y→x») when «x == y && →»\"y\\\"\" != s && «y→x» > 0" """, "int x")]
    [InlineData("x", """ @"A(x, s) & B(«y→x») when s != """ + "\"\"\"\"« && x == y→»\"", "")]
    [InlineData("x", """" """A(x, s) & B(«y→x») when s != "y"« && x == y→ »""" """", "")]
    [InlineData("x", "\"\"\"\n    A(x, s) & B(«y→x»)\n    when «x == y &&\n        →»s != \"\"\n    \"\"\"", "")]
    [InlineData("x", "\"\"\"\n    A(x, _) & B(«y→x»)«\n    when x == y→»\n    \"\"\"", "")]
    [InlineData("x", """ "A(x, _)", "B(«y→x»)« →»" + "«when x == y→»" """, "")]
    public Task The_equality_leaves_the_guard_in_any_kind_of_string(string kept, string pattern, string parameters) =>
        FixesAsync("JG2009", $"Use '{kept}' in both atoms", InClass($"{Channels}[When({pattern})] void R({parameters}) {{ }}"));

    [Fact]
    public Task Two_parameters_become_one() => FixesAsync("JG2009", "Use 'x' in both atoms", InClass(Channels + """
        /// <summary>Shows <paramref name="«y→x»"/>.</summary>
        /// <param name="x">One.</param>«
        /// <param name="y">Another.</param>→»
        [When("A(x, _) & B(«y→x»)« when x == y→»")]
        string R(int x«, int y→») => $"y {«y→x»} {new { x, y«→ = x» }.y}";
        """));

    [Fact]
    public Task A_chain_of_equalities_becomes_one_variable() => FixesAllAsync("JG2009", "Use 'x' in both atoms", InClass(Channels + """
        [When("A(x, _) & B(«y→x») & B(«z→x»)« when x == y && y == z→»")]
        int R(int x«, int y, int z→») => x + «y→x» + «z→x»;
        """));

    [Theory]
    [InlineData("double", "x == y", "void R() { }")]
    [InlineData("object", "x == y", "void R() { }")]
    [InlineData("string", "x.Length == y.Length", "void R() { }")]
    [InlineData("int", "x == y", "int R(int x, int y) { x++; return y; }")]
    [InlineData("int", "x == y", "int R(int x, int y) => (x, y).y;")]
    [InlineData("int", "x == y", "void R(int x, int y) { } public void Call() => R(1, 2);")]
    public async Task It_is_not_offered_where_it_could_change_the_meaning(string type, string guard, string method) =>
        Assert.Empty(await MenuAsync("JG2009", InClass($"[Join] public partial void A({type} v);\n[When(\"A(x) & A(y) when {guard}\")] {method}")));
}
