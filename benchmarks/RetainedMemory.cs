using System.Threading.Channels;

namespace JoinGen.Benchmarks;

/// <summary>What objects and messages keep alive, which an allocation count does not tell.</summary>
internal static class RetainedMemory
{
    public static void Print()
    {
        Console.WriteLine("| Bytes for each | Joins | Peer | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|");
        Row(
            "object never called (Channel)",
            100_000,
            count => Many(count, () => new Mailbox()),
            count => Many(count, Channel.CreateUnbounded<int>));
        Row(
            "idle object after a call (Channel)",
            100_000,
            count => Many(count, () => Used(new Mailbox())),
            count => Many(count, Channel.CreateUnbounded<int>));
        foreach (int backlog in new[] { 100_000, 1_000_000 })
        {
            Row(
                $"of {backlog:N0} pending ints (Channel)",
                backlog,
                count => Fill(count, new Mailbox(), (box, i) => box.Put(i)),
                count => Fill(count, Channel.CreateUnbounded<int>(), (channel, i) => channel.Writer.TryWrite(i)));
            Row(
                $"of {backlog:N0} pending keys (Dictionary)",
                backlog,
                count => Fill(count, new ThreeWayJoin([]), (join, i) => join.A(i, i)),
                count => Fill(count, new LockedJoin([]), (join, i) => join.Send(0, i, i)));
            Row(
                $"of {backlog:N0} pending keys with a timeout (Dictionary of Timers)",
                backlog,
                count => Fill(count, new ExpiringOrders(new JoinOptions()), (orders, i) => orders.Placed(i)),
                count => Fill(
                    count,
                    new Dictionary<int, Timer>(),
                    (timers, i) => timers[i] = new Timer(_ => { }, i, TimeSpan.FromMinutes(15), Timeout.InfiniteTimeSpan)));
        }
    }

    private static Mailbox Used(Mailbox mailbox)
    {
        mailbox.Put(1);
        _ = mailbox.Take().AsTask().Result;
        return mailbox;
    }

    private static object[] Many(int count, Func<object> create) => [.. Enumerable.Range(0, count).Select(_ => create())];

    private static T Fill<T>(int count, T store, Action<T, int> add)
    {
        for (int i = 0; i < count; i++)
        {
            add(store, i);
        }

        return store;
    }

    private static void Row(string what, int count, Func<int, object> ours, Func<int, object> peer)
    {
        double mine = Measure(count, ours);
        double theirs = Measure(count, peer);
        Console.WriteLine($"| {what} | {mine:N0} | {theirs:N0} | {mine / theirs:N2} |");
    }

    private static double Measure(int count, Func<int, object> build)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        object built = build(count);
        long after = GC.GetTotalMemory(forceFullCollection: true);
        long holder = built is object[] many ? many.Length * (long)IntPtr.Size : 0;
        GC.KeepAlive(built);
        return (double)(after - before - holder) / count;
    }
}
