namespace JoinGen.Samples.Web;

internal sealed record Inputs(int Width = 120, int Height = 80, int Threshold = 20_000, string Caption = "My garden");

/// <summary>Four inputs and five formulas. Width and height reach the ratio by way of both area and perimeter: a diamond.</summary>
internal sealed partial class Sheet
{
    private readonly JoinChannel<CellReport> reports = new("Report");
    private readonly Cell<int> width, height, threshold;
    private readonly Cell<string> caption;
    private readonly List<object> cells = [];
    private readonly int count;

    public Sheet()
    {
        width = Add<int>("width");
        height = Add<int>("height");
        threshold = Add<int>("threshold");
        caption = Add<string>("caption");

        Cell<int> area = Derive("area", width, height, (w, h) => w * h);
        Cell<int> perimeter = Derive("perimeter", width, height, (w, h) => 2 * (w + h));
        Derive("ratio", area, perimeter, (a, p) => Math.Round((double)a / p, 2));
        Cell<string> size = Derive("size", area, threshold, (a, most) => a > most ? "large" : "small");
        Derive("summary", caption, size, (text, word) => $"{text} is {word}");

        count = cells.Count;
        Joins.Attach(this);
        Settled(new Inputs());
    }

    /// <summary>Changes the inputs, and returns a report from every cell, in dependency order.</summary>
    [Join(Limit = 64)] public partial Task<IReadOnlyList<CellReport>> ChangeAsync(Func<Inputs, Inputs> change);
    [Join(State = true)] private partial void Settled(Inputs inputs);
    [Join] private partial Task<IReadOnlyList<CellReport>> GatherAsync();

    [When("ChangeAsync(change) & Settled(old)")]
    private async Task<IReadOnlyList<CellReport>> RunWaveAsync(Func<Inputs, Inputs> change, Inputs old)
    {
        Inputs inputs = change(old);
        width.Publish(inputs.Width);
        height.Publish(inputs.Height);
        threshold.Publish(inputs.Threshold);
        caption.Publish(inputs.Caption);

        IReadOnlyList<CellReport> wave = await GatherAsync();
        Settled(inputs);
        return wave;
    }

    [When("GatherAsync() & reports(wave){this.count}")]
    private static IReadOnlyList<CellReport> Gather(IReadOnlyList<CellReport> wave) => wave;

    private Cell<T> Add<T>(string name)
        where T : notnull
    {
        var cell = new Cell<T>(name, reports);
        cells.Add(cell);
        return cell;
    }

    private Cell<T> Derive<TLeft, TRight, T>(string name, Cell<TLeft> left, Cell<TRight> right, Func<TLeft, TRight, T> compute)
        where TLeft : notnull
        where TRight : notnull
        where T : notnull
    {
        Cell<T> cell = Add<T>(name);

        // Never detached: a formula lives as long as the channels that it reads.
        Joins.Attach(new Formula<TLeft, TRight, T>(left.Subscribe(), right.Subscribe(), compute, cell));
        return cell;
    }
}
