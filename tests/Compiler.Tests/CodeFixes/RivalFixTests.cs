using static JoinGen.Compiler.Tests.CodeFixes.Fixing;

namespace JoinGen.Compiler.Tests.CodeFixes;

public sealed class RivalFixTests
{
    private const string Covered = """
        [Join] public partial void F(bool b);
        [When("F(true)")] void Yes() { }
        [When("F(false)")] void No() { }

        """;

    [Theory]
    [InlineData("Give 'R' Priority = 1", "«→, Priority = 1»", "")]
    [InlineData("Give 'S' Priority = 1", "", ", Inline = true«→, Priority = 1»")]
    [InlineData("Give 'S' Priority = 6", ", Priority = 5", ", Priority = «5→6»")]
    public Task Either_of_two_ambiguous_rules_can_get_a_priority(string title, string first, string second) => FixesAsync("JG2002", title, InClass($$"""
        [Join] public partial void F(int a, int b);
        [When("F(1, _)"{{first}})] void R() { }
        [When("F(_, 1)"{{second}})] void S() { }
        [When("F(_, _)")] void T() { }
        """));

    [Fact]
    public Task An_unreachable_rule_is_raised_above_its_rival() => FixesAsync("JG2001", "Give 'S' Priority = 3", InClass("""
        [Join] public partial void F(int a);
        [When("F(_)", Priority = 2)] void R() { }
        [When("F(1)"«→, Priority = 3»)] void S() { }
        """));

    [Fact]
    public async Task A_priority_that_would_only_move_the_warning_is_not_offered() =>
        Assert.Equal(["Remove the rule 'Dead'"], await MenuAsync("JG2001", InClass(Covered + """[When("F(_)")] void Dead() { }""")));

    [Fact]
    public Task An_unreachable_rule_goes_with_its_comments_and_leaves_directives() => FixesAsync("JG2001", "Remove the rule 'Dead'", $$"""
        public partial class C
        {
        {{Covered}}
        #region Rest
        «    /// <summary>Never runs.</summary>
            [When("F(_)")]
            private void Dead() => Dead();

        →»    private void Dead(int overload) => Dead(overload);
        #endregion
        }
        """);

    [Theory]
    [InlineData("«[When(\"F(_)\")]\n→»void Dead() { }\npublic Action Use() => Dead;")]
    [InlineData("«[When(\"F(_)\")] →»public void Dead() { }")]
    [InlineData("[Join] public partial void G();\n[«When(\"F(_)\"), →»When(\"G()\")] void Dead() { }")]
    [InlineData("[Join] public partial void G();\n[When(\"G()\")«, When(\"F(_)\")→»] void Dead() { }")]
    [InlineData("[Join] public partial void G();\n«[When(\"F(_)\")] →»static bool Dead() => true;\n[When(\"G() when Dead()\")] void R() { }")]
    public Task A_method_with_another_use_loses_only_the_attribute(string members) => FixesAsync("JG2001", "Remove this [When] from 'Dead'", InClass(Covered + members));

    [Fact]
    public Task Removing_all_rules_of_a_method_removes_the_method() => FixesAllAsync("JG2001", "Remove this [When] from 'Dead'", InClass(Covered + """
        public void Keep() { }«

        [When("F(_)")]
        [When("F(var b)")]
        void Dead() { }

        [When("F(true and false)")] void Never() { }→»
        """));
}
