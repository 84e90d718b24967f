namespace JoinGen.Benchmarks.Samples;

/// <summary>Nine reindeer and three elves keep coming back to Santa.</summary>
public class Santa
{
    private const int Visits = 5_000;

    [Benchmark(OperationsPerInvoke = 12 * Visits)]
    public int Joins()
    {
        int served = 0;
        var santa = new Classics.SantaClaus(team => Count(ref served, team), elves => Count(ref served, elves));
        Run(santa.ReindeerBackAsync, santa.ElfStuckAsync);
        return served;
    }

    [Benchmark(OperationsPerInvoke = 12 * Visits)]
    public int LockAndQueues()
    {
        var santa = new LockedSanta();
        Run(name => santa.ArriveAsync(name, isReindeer: true), name => santa.ArriveAsync(name, isReindeer: false));
        return santa.Served;
    }

    private static Task Count(ref int served, IReadOnlyList<string> visitors)
    {
        served += visitors.Count;
        return Task.CompletedTask;
    }

    private static void Run(Func<string, Task> reindeer, Func<string, Task> elf) => Parallelism.OnTasks(12, async visitor =>
    {
        for (int visit = 0; visit < Visits; visit++)
        {
            await (visitor < 9 ? reindeer("Dasher") : elf("Alabaster"));
        }
    });

    private sealed class LockedSanta
    {
        private readonly Lock gate = new();
        private readonly Queue<Visitor> reindeer = new();
        private readonly Queue<Visitor> elves = new();
        private bool isAwake;
        private int served;

        public int Served => served;

        public Task ArriveAsync(string name, bool isReindeer)
        {
            var visitor = new Visitor(name);
            Visitor[]? group;
            lock (gate)
            {
                (isReindeer ? reindeer : elves).Enqueue(visitor);
                group = isAwake ? null : NextGroup();
            }

            _ = group is null ? null : ServeAsync(group);
            return visitor.Task;
        }

        private Visitor[]? NextGroup()
        {
            (Queue<Visitor> queue, int size) = reindeer.Count >= 9 ? (reindeer, 9) : (elves, 3);
            isAwake = queue.Count >= size;
            Visitor[]? group = isAwake ? new Visitor[size] : null;
            for (int i = 0; i < group?.Length; i++)
            {
                group[i] = queue.Dequeue();
            }

            return group;
        }

        private async Task ServeAsync(Visitor[]? group)
        {
            while (group is not null)
            {
                await Count(ref served, Array.ConvertAll(group, visitor => visitor.Name));
                Array.ForEach(group, visitor => visitor.SetResult());
                lock (gate)
                {
                    group = NextGroup();
                }
            }
        }
    }

    private sealed class Visitor(string name) : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public string Name => name;
    }
}
