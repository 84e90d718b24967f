namespace JoinGen.Compiler.Tests.Generator;

// The atoms with which one event can fire several rules.
public sealed partial class FeatureTests
{
    [Fact]
    public Task Read() => Check(
        """
        [Join] public partial void Rate(string currency, int rate);
        [Join] public partial void Price(string currency, int amount);
        [When("?Rate(c, rate) & Price(c, amount)", Inline = true)] private void Convert(int rate, int amount) => Log(rate * amount);
        """,
        """x.Price("eur", 1); x.Price("yen", 2); x.Price("eur", 3); x.Rate("eur", 10); x.Price("eur", 4);""",
        "10, 30, 40 | Price(\"yen\", 2), Rate(\"eur\", 10)");

    [Fact]
    public Task Absence() => Check(
        """
        [Join] public partial void Hold(int id);
        [Join] public partial void Lift(int id);
        [Join] public partial void Job(int id);
        [When("Hold(id) & Lift(id)", Inline = true)] private void Lifted() => Log("lifted");
        [When("Job(id) & !Hold(id)", Inline = true)] private void Work(int id) => Log(id);
        """,
        "x.Hold(1); x.Job(1); x.Job(2); x.Lift(1);",
        "2, lifted, 1 | ");

    [Fact]
    public Task KeyedGroup() => Check(
        """
        [Join] public partial void Line(int id, string text);
        [Join] public partial string Close(int id);
        [When("Line(id, lines){0,} & Close(id)")] private string Total(IReadOnlyList<string> lines) => $"[{string.Concat(lines)}]";
        """,
        """x.Line(1, "a"); x.Line(2, "b"); x.Line(1, "c"); Log(x.Close(1)); Log(x.Close(3));""",
        "[ac], [] | Line(2, \"b\")");

    [Fact]
    public Task RepliesToAGroupOfRunTimeSize() => Check(
        """
        private readonly int parties = 2;
        [Join] public partial Task<int> Arrive(int n);
        [When("Arrive(all){this.parties} -> replies")]
        private void Release(IReadOnlyList<int> all, IReadOnlyList<Reply<int>> replies) { for (int i = 0; i < all.Count; i++) replies[i].Return(all[i] * 10); }
        """,
        "Task<int> a = x.Arrive(1), b = x.Arrive(2); _ = x.Arrive(3); Log(await a); Log(await b); Log(Joins.Of(x).Explain().ReplaceLineEndings(\"\"));",
        "10, 20, Arrive(3) is waiting.  Release lacks 1 more for Arrive(all){this.parties}. | Arrive(3)");

    [Fact]
    public Task After() => Check(
        """
        private readonly JoinOptions options = new() { TimeProvider = Clock };
        [Join] public partial void Row(int n);
        [When("Row(rows){3}", Inline = true), When("Row(rows){1,3} after 50ms", Inline = true, Priority = -1)]
        private void Flush(IReadOnlyList<int> rows) => Log(string.Concat(rows));
        """,
        "for (int n = 1; n <= 5; n++) x.Row(n); Clock.Advance(TimeSpan.FromMilliseconds(49)); Log(\"-\"); Clock.Advance(TimeSpan.FromMilliseconds(1)); x.Row(6);",
        "123, -, 45 | Row(6)");

    [Fact]
    public Task Limit() => Check(
        """
        [Join(Limit = 1)] public partial void Put(int item);
        [Join] public partial int Take();
        [When("Put(item) & Take()")] private int Pass(int item) => item;
        """,
        "x.Put(1); try { x.Put(2); } catch (ChannelFullException) { Log(\"full\"); } Log(x.Take()); x.Put(3);",
        "full, 1 | Put(3)");
}
