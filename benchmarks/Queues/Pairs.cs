using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Threading.Channels;
using System.Threading.Tasks.Dataflow;

namespace JoinGen.Benchmarks;

public partial class Pairs
{
    private const int Items = 200_000;

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins()
    {
        var zip = new Zip();
        return Run(zip.Left, item => zip.Right(item), zip.Next);
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long TwoChannels()
    {
        var options = new UnboundedChannelOptions { SingleReader = true, SingleWriter = true };
        Channel<int> left = Channel.CreateUnbounded<int>(options);
        Channel<int> right = Channel.CreateUnbounded<int>(options);
        return Run(
            item => left.Writer.TryWrite(item),
            item => right.Writer.TryWrite(item),
            async () => (long)await left.Reader.ReadAsync() * await right.Reader.ReadAsync());
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long DataflowJoinBlock()
    {
        var block = new JoinBlock<int, int>();
        return Run(item => block.Target1.Post(item), item => block.Target2.Post(item), async () =>
        {
            Tuple<int, int> pair = block.TryReceive(out Tuple<int, int>? ready) ? ready : await block.ReceiveAsync();
            return (long)pair.Item1 * pair.Item2;
        });
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long RxAndThenWhen()
    {
        using Subject<int> left = new();
        using Subject<int> right = new();
        long sum = 0;
        using (Observable.When(left.And(right).Then((a, b) => (long)a * b)).Subscribe(product => sum += product))
        {
            Parallelism.OnTasks(() => Produce(left.OnNext), () => Produce(right.OnNext));
        }

        return sum;
    }

    private static void Produce(Action<int> send)
    {
        for (int i = 0; i < Items; i++)
        {
            send(i);
        }
    }

    private static long Run(Action<int> left, Action<int> right, Func<ValueTask<long>> next)
    {
        Task<long> consumer = Task.Run(async () =>
        {
            long sum = 0;
            for (int i = 0; i < Items; i++)
            {
                sum += await next();
            }

            return sum;
        });
        Parallelism.OnTasks(() => Produce(left), () => Produce(right));
        return consumer.Result;
    }

    private sealed partial class Zip
    {
        [Join] public partial void Left(int a);
        [Join] public partial void Right(long b);
        [Join] public partial ValueTask<long> Next();

        [When("Left(a) & Right(b) & Next()")] private static long Multiply(int a, long b) => a * b;
    }
}
