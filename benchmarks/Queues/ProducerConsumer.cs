using System.Threading.Channels;

namespace JoinGen.Benchmarks;

public class ProducerConsumer
{
    private const int Items = 500_000;

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins()
    {
        var mailbox = new Mailbox();
        Task<long> consumer = Task.Run(async () =>
        {
            long sum = 0;
            for (int i = 0; i < Items; i++)
            {
                sum += await mailbox.Take();
            }

            return sum;
        });
        for (int i = 0; i < Items; i++)
        {
            mailbox.Put(i);
        }

        return consumer.Result;
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long UnboundedChannel() => Through(Channel.CreateUnbounded<int>());

    [Benchmark(OperationsPerInvoke = Items)]
    public long SingleReaderChannel() => Through(Channel.CreateUnbounded<int>(new() { SingleReader = true, SingleWriter = true }));

    private static long Through(Channel<int> channel)
    {
        Task<long> consumer = Task.Run(async () =>
        {
            long sum = 0;
            for (int i = 0; i < Items; i++)
            {
                sum += await channel.Reader.ReadAsync();
            }

            return sum;
        });
        for (int i = 0; i < Items; i++)
        {
            channel.Writer.TryWrite(i);
        }

        return consumer.Result;
    }
}
