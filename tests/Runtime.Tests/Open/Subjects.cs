namespace JoinGen.Runtime.Tests.Open;

internal sealed partial class Philosopher(JoinChannel left, JoinChannel right)
{
    [Join] public partial ValueTask TakeForks(CancellationToken token = default);

    [When("left() & right() & TakeForks()")] private void Take() { }
}

/// <summary>Takes the numbers that its guard accepts.</summary>
internal sealed partial class Sink(JoinChannel<int> numbers, Func<int, bool>? guard = null, JoinOptions? options = null)
{
    public List<int> Taken { get; } = [];

    [When("numbers(n) when Accepts(n)", Inline = true)] private void Take(int n) => Taken.Add(n);

    private bool Accepts(int n) => guard?.Invoke(n) ?? true;
}

/// <summary>Ties two channels into one net, and takes only pairs of zeros.</summary>
internal sealed partial class Bridge(JoinChannel<int> first, JoinChannel<int> second)
{
    [When("first(0) & second(0)")] private void Cross() { }
}

internal sealed partial class Adder(JoinChannel<int> numbers, JoinChannel<int, int> add)
{
    [Join] public partial void Permit(int id);

    [When("numbers(a) & add(b) & Permit(_)")] private int Add(int a, int b) => a + b;
}

internal sealed partial class Scaler(JoinChannel<int, int> scale, int factor)
{
    [When("scale(n)")] private int Scale(int n) => n >= 0 ? n * factor : throw new PlannedException();
}

internal sealed partial class Tally(JoinChannel<int> numbers)
{
    [Join(State = true)] public partial void Sum(int sum);

    [When("Sum(sum) & numbers(n)", Inline = true)] private void Add(int sum, int n) => Sum(sum + n);
}

internal sealed partial class Sweeper(JoinChannel<int> numbers, JoinOptions options)
{
    public List<int> Swept { get; } = [];

    [When("numbers(n) after 10s", Inline = true)] private void Sweep(int n) => Swept.Add(n);
}
