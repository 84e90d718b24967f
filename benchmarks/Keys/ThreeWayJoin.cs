namespace JoinGen.Benchmarks;

/// <summary>Joins three streams on a key, and keeps a sum for each key so that no result is shared between threads.</summary>
internal sealed partial class ThreeWayJoin(int[] results)
{
    [Join] public partial void A(int key, int value);
    [Join] public partial void B(int key, int value);
    [Join] public partial void C(int key, int value);

    [When("A(key, a) & B(key, b) & C(key, c)", Inline = true)]
    private void Add(int key, int a, int b, int c) => results[key] = a + b + c;
}
