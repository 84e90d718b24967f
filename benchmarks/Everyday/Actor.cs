using System.Threading.Channels;
using System.Threading.Tasks.Dataflow;
using Akka.Actor;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>
/// One-way calls that update a dictionary, one at a time. Like the join, each peer accepts calls from any number of threads.
/// </summary>
public partial class Actor
{
    private const int Calls = 200_000;

    private static readonly Lazy<ActorSystem> AkkaSystem = new(() => ActorSystem.Create("benchmark"));
    private static readonly Lazy<Proto.ActorSystem> ProtoSystem = new(() => new Proto.ActorSystem());

    [Params(1, 2)]
    public int Senders { get; set; }

    [Benchmark(OperationsPerInvoke = Calls)]
    public long Joins() => Run(tally => new JoinActor(tally).Add);

    [Benchmark(OperationsPerInvoke = Calls)]
    public long ChannelLoop() => Run(tally =>
    {
        Channel<int> mailbox = Channel.CreateUnbounded<int>(new() { SingleReader = true });
        _ = Task.Run(async () =>
        {
            while (!tally.Done.IsCompleted && await mailbox.Reader.WaitToReadAsync())
            {
                while (mailbox.Reader.TryRead(out int item))
                {
                    tally.Add(item);
                }
            }
        });
        return item => mailbox.Writer.TryWrite(item);
    });

    [Benchmark(OperationsPerInvoke = Calls)]
    public long ActionBlock() => Run(tally =>
    {
        var block = new ActionBlock<int>(tally.Add);
        return item => block.Post(item);
    });

    [Benchmark(OperationsPerInvoke = Calls)]
    public long ProtoActor() => Run(tally =>
    {
        Proto.IRootContext root = ProtoSystem.Value.Root;
        Proto.PID actor = Proto.SpawnerContextExtensions.Spawn(root, Proto.Props.FromFunc(context =>
        {
            if (context.Message is int item)
            {
                tally.Add(item);
            }

            return Task.CompletedTask;
        }));
        tally.Done.ContinueWith(_ => root.Stop(actor), TaskScheduler.Default);
        return item => root.Send(actor, item);
    });

    [Benchmark(OperationsPerInvoke = Calls)]
    public long AkkaNet() => Run(tally =>
    {
        IActorRef actor = AkkaSystem.Value.ActorOf(Props.Create(() => new AkkaActor(tally)));
        tally.Done.ContinueWith(_ => AkkaSystem.Value.Stop(actor), TaskScheduler.Default);
        return item => actor.Tell(item, ActorRefs.NoSender);
    });

    private long Run(Func<Tally, Action<int>> start)
    {
        var tally = new Tally();
        Action<int> send = start(tally);
        Parallelism.OnThreads(Senders, _ =>
        {
            for (int item = 0; item < Calls / Senders; item++)
            {
                send(item);
            }
        });
        return tally.Done.Result;
    }

    internal sealed class Tally
    {
        private readonly Dictionary<int, long> sums = [];
        private readonly TaskCompletionSource<long> done = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private int calls;

        public Task<long> Done => done.Task;

        public void Add(int item)
        {
            sums[item % 64] = sums.GetValueOrDefault(item % 64) + item;
            if (++calls == Calls)
            {
                done.SetResult(sums.Values.Sum());
            }
        }
    }

    internal sealed class AkkaActor(Tally tally) : UntypedActor
    {
        protected override void OnReceive(object message) => tally.Add((int)message);
    }

    private sealed partial class JoinActor
    {
        public JoinActor(Tally tally) => State(tally);

        [Join] public partial void Add(int item);
        [Join(State = true)] private partial void State(Tally tally);

        [When("Add(item) & State(tally)")]
        private void Apply(int item, Tally tally)
        {
            tally.Add(item);
            State(tally);
        }
    }
}
