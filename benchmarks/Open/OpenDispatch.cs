namespace JoinGen.Benchmarks;

/// <summary>A multimethod whose rules come from two objects.</summary>
public partial class OpenDispatch
{
    private const int Calls = Multimethod.Calls;

    private readonly JoinChannel<(Shape, Shape), int> hit = new();
    private readonly Multimethod closed = new();

    public OpenDispatch()
    {
        Joins.Attach(new CircleRules(hit));
        Joins.Attach(new BoxRules(hit));
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int JoinsOnAnOpenChannel() => SumAsync(closed.Shapes).Result;

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Dynamic() => closed.Dynamic();

    private async Task<int> SumAsync(IReadOnlyList<Shape> shapes)
    {
        int sum = 0;
        for (int i = 0; i < Calls; i++)
        {
            sum += await hit.CallAsync((shapes[i], shapes[i + 1]));
        }

        return sum;
    }

    private sealed partial class CircleRules(JoinChannel<(Shape, Shape), int> hit)
    {
        [When("hit(Circle, Circle)")] private static int Circles() => 1;
        [When("hit(Circle, Box)")] private static int CircleOnBox() => 2;
    }

    private sealed partial class BoxRules(JoinChannel<(Shape, Shape), int> hit)
    {
        [When("hit(Box, Circle)")] private static int BoxOnCircle() => 3;
        [When("hit(Box, Box)")] private static int Boxes() => 4;
    }
}
