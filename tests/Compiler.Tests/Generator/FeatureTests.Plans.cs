namespace JoinGen.Compiler.Tests.Generator;

// The faster plans that a class gets from its shape.
public sealed partial class FeatureTests
{
    [Fact]
    public Task FoldedState() => Check(
        """
        [Join(State = true)] public partial void Count(int n);
        [Join] public partial void Add(int amount);
        [Join] public partial Task<long> Take();
        [When("Count(n) & Add(amount)", Inline = true)] private void OnAdd(int n, int amount) => Count(n + amount);
        [When("Count(> 0 and n) & Take()", Inline = true)] private int OnTake(int n) { int rest = n - 1; Count(rest); return rest * 10; }
        """,
        "x.Count(0); Task<long> first = x.Take(); x.Add(3); Log(await first); Log(await x.Take()); x.Add(-1); Log(x.Take().IsCompleted);",
        "20, 10, False | Count(0), Take()");

    [Fact]
    public Task RepeatedTokens() => Check(
        """
        [Join] public partial void Hydrogen();
        [Join] public partial void Oxygen();
        [When("Hydrogen() & Hydrogen() & Oxygen()", Inline = true)] private void Water() => Log("water");
        """,
        "x.Hydrogen(); x.Oxygen(); x.Oxygen(); x.Hydrogen(); x.Hydrogen();",
        "water | Hydrogen(), Oxygen()");

    [Fact]
    public Task ReadyKeys() => Check(
        """
        [Join] public partial void Placed(int id);
        [Join] public partial void Paid(int id);
        [Join] public partial int Ship();
        [When("Placed(id) & Paid(id) & Ship()")] private int Next(int id) => id;
        """,
        "x.Placed(9); x.Paid(2); x.Placed(1); x.Paid(1); x.Placed(2); Log(x.Ship()); Log(x.Ship());",
        "2, 1 | Placed(9)");

    [Fact]
    public Task GuardTestedOnArrival() => Check(
        """
        [Join] public partial void Put(int item);
        [Join] public partial int Take(int most);
        [When("Put(item) & Take(most) when item % 2 == 0 && item <= most")] private int Even(int item) => item;
        """,
        "x.Put(1); x.Put(8); x.Put(4); Log(x.Take(5));",
        "4 | Put(1), Put(8)");

    [Fact]
    public Task StaticMultimethodOnSealedTypes() => Check(
        """
        [Join] public partial void Unused();
        [Join] public static partial int Size(object value);
        [When("Size(string s)")] private static int OfText(string s) => s.Length;
        [When("Size(int n)")] private static int OfNumber(int n) => n;
        """,
        "Log(Example.Size(\"abc\")); Log(Example.Size(7));",
        "3, 7 | ");
}
