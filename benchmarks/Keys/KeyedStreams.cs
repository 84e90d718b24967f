using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Runtime.InteropServices;
using NRules;
using NRules.Fluent;
using NRules.Fluent.Dsl;

namespace JoinGen.Benchmarks;

/// <summary>Three tasks, each sending all the keys in an order of its own.</summary>
public class KeyedStreams
{
    private const int Keys = 100_000;

    private readonly int[][] streams = [.. Enumerable.Range(0, 3).Select(seed => Parallelism.Shuffled(Keys, seed))];
    private readonly int[] results = new int[Keys];
    private ISessionFactory? engine;

    [Benchmark(OperationsPerInvoke = Keys)]
    public int Joins()
    {
        var join = new ThreeWayJoin(results);
        return Run(key => join.A(key, 1), key => join.B(key, 2), key => join.C(key, 4));
    }

    [Benchmark(OperationsPerInvoke = Keys)]
    public int LockAndDictionary()
    {
        var join = new LockedJoin(results);
        return Run(key => join.Send(0, key, 1), key => join.Send(1, key, 2), key => join.Send(2, key, 4));
    }

    /// <summary>What it takes to lose nothing when a stream repeats a key, as the join does not.</summary>
    [Benchmark(OperationsPerInvoke = Keys)]
    public int LockAndDictionaryOfQueues()
    {
        var gate = new Lock();
        Dictionary<int, Queue<int>?[]> rows = [];
        return Run(key => Send(0, key, 1), key => Send(1, key, 2), key => Send(2, key, 4));

        void Send(int stream, int key, int value)
        {
            lock (gate)
            {
                Queue<int>?[] row = CollectionsMarshal.GetValueRefOrAddDefault(rows, key, out _) ??= new Queue<int>?[3];
                Queue<int>? one = row[(stream + 1) % 3];
                Queue<int>? other = row[(stream + 2) % 3];
                if (one is not { Count: > 0 } || other is not { Count: > 0 })
                {
                    (row[stream] ??= new(1)).Enqueue(value);
                    return;
                }

                value += one.Dequeue() + other.Dequeue();
                if (one.Count + other.Count == 0)
                {
                    rows.Remove(key);
                }
            }

            results[key] = value;
        }
    }

    [Benchmark(OperationsPerInvoke = Keys)]
    public int Rx()
    {
        using Subject<(int Key, int Value)> all = new();
        IObserver<(int, int)> input = Subject.Synchronize(all);
        using (all.GroupByUntil(item => item.Key, item => item.Value, group => group.Skip(2))
            .SelectMany(group => group.Sum().Select(sum => (group.Key, sum)))
            .Subscribe(result => results[result.Key] = result.sum))
        {
            return Run(key => input.OnNext((key, 1)), key => input.OnNext((key, 2)), key => input.OnNext((key, 4)));
        }
    }

    /// <summary>A session is for one thread, so it gets its facts in one batch.</summary>
    [Benchmark(OperationsPerInvoke = Keys)]
    public int NRules()
    {
        ISession session = (engine ??= Compile()).CreateSession();
        Array.Clear(results);
        session.InsertAll(
        [
            .. streams[0].Select(key => new A(key, 1, results)),
            .. streams[1].Select(key => new B(key, 2)),
            .. streams[2].Select(key => new C(key, 4)),
        ]);
        session.Fire();
        return results.Sum();
    }

    private static ISessionFactory Compile()
    {
        var rules = new RuleRepository();
        rules.Load(source => source.NestedTypes().From(typeof(AddRule)));
        return rules.Compile();
    }

    private int Run(params Action<int>[] sends)
    {
        Array.Clear(results);
        Parallelism.OnTasks([.. sends.Select((send, stream) => (Action)(() => Array.ForEach(streams[stream], send)))]);
        return results.Sum();
    }

    public sealed record A(int Key, int Value, int[] Results)
    {
        public void Record(int sum) => Results[Key] = sum;
    }

    public sealed record B(int Key, int Value);

    public sealed record C(int Key, int Value);

    /// <summary>NRules hashes a join only if it is written as a grouping.</summary>
    public sealed class AddRule : Rule
    {
        public override void Define()
        {
            IGrouping<int, object> group = null!;
            When().Query(() => group, facts => facts.Match<object>().GroupBy(fact => KeyOf(fact)).Where(all => all.Count() == 3));
            Then().Do(_ => group.OfType<A>().First().Record(group.Sum(fact => ValueOf(fact))));
        }

        private static int KeyOf(object fact) => fact switch { A a => a.Key, B b => b.Key, _ => ((C)fact).Key };

        private static int ValueOf(object fact) => fact switch { A a => a.Value, B b => b.Value, _ => ((C)fact).Value };
    }
}
