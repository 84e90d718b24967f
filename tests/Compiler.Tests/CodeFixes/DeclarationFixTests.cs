using JoinGen.Compiler.Tests.Editor;
using static JoinGen.Compiler.Tests.CodeFixes.Fixing;

namespace JoinGen.Compiler.Tests.CodeFixes;

public sealed class DeclarationFixTests
{
    private const string Put = "[Join] public partial void Put(int item);\n";

    [Theory]
    [InlineData("CS0501", "public «→partial »class C { [Join] public «→partial »void A(); [When(\"A()\")] void R() { } }")]
    [InlineData("CS0501", "partial class C { [Join] «→private partial »int A(); [When(\"A()\")] int R() => 1; public int Call() => A(); }")]
    [InlineData("CS0260", "sealed «→partial »class C { [Join] public partial void A(); [When(\"A()\")] void R() { } }")]
    [InlineData("CS0260", "«→partial »record struct O { «→partial »interface I { partial class C { [Join] public partial void A(); [When(\"A()\")] void R() { } } } class Other; }")]
    public Task Partial_is_added_to_the_channel_and_the_types_around_it(string id, string source) => FixesAsync(id, "Add 'partial'", source);

    [Fact]
    public async Task Partial_is_added_before_the_editor_has_run_the_generator()
    {
        const string Source = "class C { [Join] public partial void A(); }";
        using var editor = new EditorSession(PlugIns.Shared, Source);
        editor.StopGenerator();
        await editor.ApplyAsync("CS0751", "Add 'partial'");
        Assert.Equal("partial " + Source, await editor.TextAsync());
    }

    [Fact]
    public Task Partial_is_added_everywhere() => FixesAllAsync(
        "CS0501",
        "Add 'partial'",
        "«→partial »class C { [Join] public «→partial »void A(); [Join] public «→partial »void B(); [When(\"A() & B()\")] void R() { } }",
        "«→partial »class D { [Join] public «→partial »void A(); [When(\"A()\")] void R() { } }");

    [Theory]
    [InlineData("CS0501", "partial class C { [Join] public partial void A(); void Plain(); }")]
    [InlineData("CS0260", "class C; partial class C;")]
    public async Task Partial_is_not_offered_for_other_code(string id, string source) => Assert.Empty(await MenuAsync(id, source));

    [Theory]
    [InlineData(""" "/* \"\t */ «Putt→Put»(item)" """)]
    [InlineData(""" "«P\u0075tt→Put»(item)" """)]
    [InlineData(""" @"/* "" */ «Putt→Put»(item)" """)]
    [InlineData("\"\"\"\n    /* \" */\n    «Putt→Put»(item)\n    \"\"\"")]
    [InlineData(""" $"«Putt→Put»({nameof(item)})" """)]
    public Task The_nearest_name_goes_into_any_kind_of_string(string pattern) =>
        FixesAsync("JG1002", "Change to 'Put'", InClass($"{Put}[When({pattern})] void R(int item) {{ }}"));

    [Theory]
    [InlineData("JG1003", "event", "[When(\"Put(«evnt→@event»)\")] void R(int @event) { }")]
    [InlineData("JG1003", "this.limit", "readonly int limit = 1; [When(\"Put(«limit→this.limit»)\")] int R() => limit; [When(\"Put(_)\")] void S() { }")]
    [InlineData("JG1015", "int.MaxValue", "[When(\"Put(«int.MaxValu→int.MaxValue»)\")] void R() { } [When(\"Put(_)\")] void S() { }")]
    public Task The_nearest_name_may_be_a_keyword_a_member_or_a_constant(string id, string name, string rules) => FixesAsync(id, $"Change to '{name}'", InClass(Put + rules));

    [Theory]
    [InlineData("const string Pattern = \"Putt(item)\"; [When(Pattern)] void R(int item) { }")]
    [InlineData("[When(\"Pu\" + \"tt(item)\")] void R(int item) { }")]
    public async Task A_name_that_is_not_in_one_string_is_not_replaced(string rule) => Assert.Equal(["Declare the channel 'Putt'"], await MenuAsync("JG1002", InClass(Put + rule)));

    [Fact]
    public Task All_names_are_corrected() => FixesAllAsync("JG1002", "Change to 'Put'", InClass(Put + """
        [When("«Putt→Put»(1)")] void R() { }
        [When("«Puut→Put»(_)")] void S() { }
        """));

    [Theory]
    [InlineData("List<Far.Thing?> all", "void A(List<Far.Thing?> x)", "A(all)", "«→List<Far.Thing?> all»")]
    [InlineData("(int Id, Shape Shape) y", "void A(int x, (int Id, Shape Shape) y)", "A(x, y)", "int x«→, (int Id, Shape Shape) y»")]
    [InlineData("IReadOnlyList<int> all", "void A(int x)", "A(all){2}", "«→IReadOnlyList<int> all, »CancellationToken closing")]
    public Task The_missing_parameter_is_added(string parameter, string channel, string pattern, string parameters) =>
        FixesAsync("JG1003", $"Add the parameter '{parameter}'", InClass($"[Join] public partial {channel};\n[When(\"{pattern}\")] void R({parameters}) {{ }}"));

    [Fact]
    public Task Two_rules_of_one_method_get_one_parameter() => FixesAllAsync("JG1003", "Add the parameter 'Reply<int> reply'", InClass("""
        [Join] public partial Task<int> A();
        [Join] public partial Task<int> B();
        [When("A() -> reply"), When("B() -> reply")] void R(«→Reply<int> reply») => throw new InvalidOperationException();
        """));

    [Fact]
    public Task A_channel_is_declared_once_after_the_others() => FixesAllAsync(
        "JG1002",
        "Declare the channel 'Wrap'",
        InClass("""
            [Join] public partial void Put(int item); // Items.«→
            [Join] public partial void Wrap(Shape shape);»

            [When("Put(1) & Wrap(shape)")] void R(Shape shape) { }
            """),
        InClass("""[When("Put(_) & Wrap(shape)")] void S(Shape shape) { }"""));

    [Fact]
    public Task The_first_channel_makes_its_class_partial_and_follows_the_layout() => FixesAsync(
        "JG1002",
        "Declare the channel 'Go'",
        "«→partial »class C\r\n{\r\n\t«→[Join] public partial void Go();\r\n\r\n\t»/// <summary>Goes.</summary>\r\n\t[When(\"Go()\")] void R() { }\r\n}");
}
