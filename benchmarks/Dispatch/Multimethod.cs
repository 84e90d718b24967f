using System.Runtime.CompilerServices;

namespace JoinGen.Benchmarks;

public abstract class Shape;

public sealed class Circle : Shape;

public sealed class Box : Shape;

public partial class Multimethod
{
    internal const int Calls = 1024;

    // A short cycle, so that the time is that of the dispatch and not of mispredicted branches.
    private readonly Shape[] shapes = [.. Enumerable.Range(0, Calls + 1).Select(i => i % 4 < 2 ? new Circle() : (Shape)new Box())];

    internal IReadOnlyList<Shape> Shapes => shapes;

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Joins()
    {
        int sum = 0;
        for (int i = 0; i < Calls; i++)
        {
            sum += Hit(shapes[i], shapes[i + 1]);
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Switch()
    {
        int sum = 0;
        for (int i = 0; i < Calls; i++)
        {
            sum += HitBySwitch(shapes[i], shapes[i + 1]);
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Dynamic()
    {
        int sum = 0;
        for (int i = 0; i < Calls; i++)
        {
            sum += (int)Overload((dynamic)shapes[i], (dynamic)shapes[i + 1]);
        }

        return sum;
    }

    [Join] private static partial int Hit(Shape a, Shape b);

    [When("Hit(Circle, Circle)")] private static int Circles() => 1;
    [When("Hit(Circle, Box)")] private static int CircleOnBox() => 2;
    [When("Hit(Box, Circle)")] private static int BoxOnCircle() => 3;
    [When("Hit(Box, Box)")] private static int Boxes() => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int HitBySwitch(Shape a, Shape b) => (a, b) switch
    {
        (Circle, Circle) => 1,
        (Circle, Box) => 2,
        (Box, Circle) => 3,
        (Box, Box) => 4,
        _ => throw new ArgumentException("Unknown shapes."),
    };

    private static int Overload(Circle a, Circle b) => 1;

    private static int Overload(Circle a, Box b) => 2;

    private static int Overload(Box a, Circle b) => 3;

    private static int Overload(Box a, Box b) => 4;
}
