namespace JoinGen.Benchmarks;

/// <summary>
/// The cost of a message as the backlog grows tenfold. Each run handles a million messages, in backlogs of the given size.
/// </summary>
public class Backlog
{
    private const int Messages = 1_000_000;

    private readonly int[] results = new int[Messages];

    [Params(100_000, 1_000_000)]
    public int Pending { get; set; }

    [Benchmark(OperationsPerInvoke = Messages * 3)]
    public int Joins() => InRounds(() =>
    {
        var join = new ThreeWayJoin(results);
        EachKey(key => join.A(key, 1));
        EachKey(key => join.B(key, 2));
        EachKey(key => join.C(key, 4));
    });

    [Benchmark(OperationsPerInvoke = Messages * 3)]
    public int LockAndDictionary() => InRounds(() =>
    {
        var join = new LockedJoin(results);
        EachKey(key => join.Send(0, key, 1));
        EachKey(key => join.Send(1, key, 2));
        EachKey(key => join.Send(2, key, 4));
    });

    private int InRounds(Action round)
    {
        Array.Clear(results);
        for (int done = 0; done < Messages; done += Pending)
        {
            round();
        }

        return results.Sum();
    }

    private void EachKey(Action<int> send)
    {
        for (int key = 0; key < Pending; key++)
        {
            send(key);
        }
    }
}
