namespace JoinGen.Benchmarks.Ordered;

/// <summary>
/// 200,000 orders come to rest, and then as many again arrive, half of which cross. The result is a checksum of the trades, in order.
/// </summary>
public class Trading
{
    private const int Resting = 200_000;
    private const int Orders = 2 * Resting;

    private readonly int[] noise = Parallelism.Shuffled(Orders, seed: 1);
    private long checksum;

    [Benchmark(OperationsPerInvoke = Orders)]
    public long Joins()
    {
        var book = new Classics.OrderBook(Trade);
        return Run(book.Bid, book.Ask);
    }

    [Benchmark(OperationsPerInvoke = Orders)]
    public long LockAndTwoPriorityQueues()
    {
        var gate = new Lock();
        PriorityQueue<int, (long Price, long Age)> bids = new();
        PriorityQueue<int, (long Price, long Age)> asks = new();
        long age = 0;
        return Run((price, buyer) => Place(-price, buyer, bids, asks), (price, seller) => Place(price, seller, asks, bids));

        // A bid has its price negated, so that the best of each side is the least.
        void Place(
            long price,
            int trader,
            PriorityQueue<int, (long Price, long Age)> own,
            PriorityQueue<int, (long Price, long Age)> others)
        {
            int partner;
            lock (gate)
            {
                if (!others.TryPeek(out partner, out (long Price, long Age) best) || best.Price + price > 0)
                {
                    own.Enqueue(trader, (price, age++));
                    return;
                }

                others.Dequeue();
            }

            Trade(own == bids ? trader : partner, own == bids ? partner : trader);
        }
    }

    private void Trade(int buyer, int seller) => checksum = (checksum * 31) + (buyer * 7L) + seller;

    private long Run(Action<long, int> bid, Action<long, int> ask)
    {
        checksum = 0;
        for (int order = 0; order < Orders; order++)
        {
            int distance = 1 + (noise[order] % 5_000) - (order < Resting ? 0 : 2_500);
            (order % 2 == 0 ? bid : ask)(100_000 + (order % 2 == 0 ? -distance : distance), order);
        }

        return checksum;
    }
}
