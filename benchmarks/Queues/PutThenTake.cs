using System.Threading.Channels;

namespace JoinGen.Benchmarks;

public class PutThenTake
{
    private const int Items = 10_000;

    private readonly Mailbox mailbox = new();
    private readonly Channel<int> channel = Channel.CreateUnbounded<int>();
    private readonly Channel<int> singleReader = Channel.CreateUnbounded<int>(new() { SingleReader = true, SingleWriter = true });
    private readonly Queue<int> queue = new();
    private BareSpinLock gate;

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins() => ThroughJoins().Result;

    [Benchmark(OperationsPerInvoke = Items)]
    public long UnboundedChannel() => Through(channel).Result;

    [Benchmark(OperationsPerInvoke = Items)]
    public long SingleReaderChannel() => Through(singleReader).Result;

    [Benchmark(OperationsPerInvoke = Items)]
    public long FloorSpinLockAndQueue()
    {
        long sum = 0;
        for (int i = 0; i < Items; i++)
        {
            gate.Enter();
            queue.Enqueue(i);
            gate.Exit();
            gate.Enter();
            sum += queue.Dequeue();
            gate.Exit();
        }

        return sum;
    }

    private static async Task<long> Through(Channel<int> channel)
    {
        long sum = 0;
        for (int i = 0; i < Items; i++)
        {
            channel.Writer.TryWrite(i);
            sum += await channel.Reader.ReadAsync();
        }

        return sum;
    }

    private async Task<long> ThroughJoins()
    {
        long sum = 0;
        for (int i = 0; i < Items; i++)
        {
            mailbox.Put(i);
            sum += await mailbox.Take();
        }

        return sum;
    }
}
