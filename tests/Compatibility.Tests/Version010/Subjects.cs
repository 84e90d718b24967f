using System.Collections.Concurrent;

// The files in Generated were written for exactly these classes, by JoinGen 0.1.0. Change neither.
namespace JoinGen.Compatibility.Tests.Version010;

public record Shape;

public record Round : Shape;

public sealed record Circle : Round;

/// <summary>A queue, a token word, stripes, a folded state, ready keys, type distances and a multimethod.</summary>
public sealed partial class Plain(JoinOptions options)
{
    public ConcurrentQueue<string> Log { get; } = new();

    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(CancellationToken cancellationToken = default);
    [Join] public partial int Block();
    [When("Put(item) & Take()"), When("Put(item) & Block()")] private static int Pass(int item) => item;

    [Join] public partial void Tick();
    [Join] public partial void Tock();
    [When("Tick() & Tock()")] private void Beat() => Log.Enqueue("beat");

    [Join] public partial void Left(int key);
    [Join] public partial void Right(int key);
    [When("Left(key) & Right(key)", Inline = true)] private void Meet(int key) => Log.Enqueue($"met {key}");

    [Join(State = true)] public partial void Total(int total);
    [Join] public partial Task<int> Add(int amount);
    [Join] public partial Task Divide(int divisor);
    [When("Divide(divisor) & Total(total)")] private void Share(int divisor, int total) => Total(total / divisor);

    [When("Add(amount) & Total(total)")]
    private int Sum(int amount, int total)
    {
        Total(total + amount);
        return total + amount;
    }

    [Join] public partial void Offer(Shape key, Shape shape);
    [Join] public partial void Want(Shape key);
    [Join] public partial Task<Shape> Pick();
    [When("Offer(key, Round shape) & Want(key) & Pick()")] private static Shape Choose(Round shape) => shape;

    [Join] public static partial string Name(Shape shape);
    [When("Name(_)")] private static string Any() => "shape";
    [When("Name(Circle)")] private static string Exact() => "circle";
}

/// <summary>Timeouts, reads, absences, groups, limits and replies.</summary>
public sealed partial class Timed(JoinOptions options)
{
    [Join] public partial Task<string> Wait(string key);
    [Join(Limit = 2)] public partial void Known(string key, string value);
    [Join] public partial void Blocked(string key);
    [Join] public partial void Unblock(string key);
    [When("Wait(key) & ?Known(key, value) & !Blocked(key)")] private static string Found(string value) => value;
    [When("Wait(_) after 1s")] private static string GiveUp() => "late";
    [When("Blocked(key) & Unblock(key)")] private static void Free() { }

    [Join] public partial void Job(int n);

    [When("Job(_)")]
    private static Task Linger(CancellationToken closing) => Task.Delay(Timeout.Infinite, closing);
}

public sealed partial class Batcher(JoinOptions options)
{
    [Join] public partial Task<int> Ask(int n);

    [When("Ask(numbers){3} -> callers"), When("Ask(numbers){1,3} after 1h -> callers")]
    private static void Flush(IReadOnlyList<int> numbers, IReadOnlyList<Reply<int>> callers) => callers.ToList().ForEach(caller => caller.Return(numbers.Sum()));
}

public sealed partial class Attached(JoinChannel<int> numbers, JoinChannel<object, string> show)
{
    [Join] public partial Task<int> Next();
    [When("Next() & numbers(n)")] private static int Pass(int n) => n;
    [When("show(value)")] private static string Any(object value) => $"any {value}";
}
