namespace JoinGen.Compiler.Tests.Generator;

public sealed partial class FeatureTests
{
    [Fact]
    public Task OpenChannels() => Check(
        """
        public JoinChannel Left { get; } = new();
        public JoinChannel Right => Left;
        [Join] public partial Task TakeForks();
        [When("Left() & Right() & TakeForks()", Inline = true)] private void Take() => Log("both");
        """,
        "x.Left.Send(); using var seated = Joins.Attach(x); Task forks = x.TakeForks(); Log(forks.IsCompleted); x.Left.Send(); await forks;",
        "False, both | ");

    [Fact]
    public Task OpenMultimethod() => Check(
        """
        public readonly JoinChannel<(object A, int B), string> Hit = new();
        [When("Hit(string s, n)")] private string Text(string s, int n) => s + n;
        [When("Hit(IComparable, _)")] private string Comparable() => "comparable";
        """,
        "ValueTask<string> early = x.Hit.CallAsync((1, 2)); using var rules = Joins.Attach(x); Log(await early); for (int n = 0; n < 2; n++) Log(await x.Hit.CallAsync((\"a\", n)));",
        "comparable, a0, a1 | ");
}
