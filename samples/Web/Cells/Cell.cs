namespace JoinGen.Samples.Web;

/// <summary>What a cell did in one wave.</summary>
public sealed record CellReport(string Name, object Value, bool Recomputed);

/// <summary>In every wave, a cell tells each of its readers its value exactly once, changed or not.</summary>
internal sealed class Cell<T>(string name, JoinChannel<CellReport> reports)
    where T : notnull
{
    private readonly List<JoinChannel<T>> readers = [];

    /// <summary>Gives a reader a channel of its own. Call it before the first wave.</summary>
    public JoinChannel<T> Subscribe()
    {
        var channel = new JoinChannel<T>(name);
        readers.Add(channel);
        return channel;
    }

    public void Publish(T value, bool recomputed = false)
    {
        // Reporting first puts the reports in dependency order.
        reports.Send(new CellReport(name, value, recomputed));
        readers.ForEach(reader => reader.Send(value));
    }
}
