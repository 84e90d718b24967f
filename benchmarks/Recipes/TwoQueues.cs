using System.Threading.Channels;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>The recipe for Channels: one reader prefers the urgent queue, and stops once both are complete and empty.</summary>
public partial class TwoQueues
{
    private const int Jobs = 200_000;

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long Joins()
    {
        var jobs = new JoinJobs();
        return Run(jobs.Write, jobs.WriteUrgent, jobs.Complete, () => jobs.ReadAsync());
    }

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long TwoChannels()
    {
        Channel<string> usual = Channel.CreateUnbounded<string>();
        Channel<string> urgent = Channel.CreateUnbounded<string>();
        return Run(job => usual.Writer.TryWrite(job), job => urgent.Writer.TryWrite(job), Complete, ReadAsync);

        void Complete()
        {
            usual.Writer.Complete();
            urgent.Writer.Complete();
        }

        ValueTask<string?> ReadAsync() => urgent.Reader.TryRead(out string? job) || usual.Reader.TryRead(out job) ? new(job) : WaitAsync();

        async ValueTask<string?> WaitAsync()
        {
            string? job;
            while (!urgent.Reader.TryRead(out job) && !usual.Reader.TryRead(out job))
            {
                if (urgent.Reader.Completion.IsCompleted && usual.Reader.Completion.IsCompleted)
                {
                    return null;
                }

                await Task.WhenAny(urgent.Reader.WaitToReadAsync().AsTask(), usual.Reader.WaitToReadAsync().AsTask());
            }

            return job;
        }
    }

    private static long Run(Action<string> write, Action<string> writeUrgent, Action complete, Func<ValueTask<string?>> read)
    {
        Task<long> reader = Task.Run(async () =>
        {
            long length = 0;
            while (await read() is { } job)
            {
                length += job.Length;
            }

            return length;
        });
        for (int i = 0; i < Jobs; i++)
        {
            (i % 10 == 0 ? writeUrgent : write)("report");
        }

        complete();
        return reader.Result;
    }

    private sealed partial class JoinJobs
    {
        [Join] public partial void Write(string job);
        [Join] public partial void WriteUrgent(string job);
        [Join] public partial void Complete();
        [Join] public partial ValueTask<string?> ReadAsync(CancellationToken cancellationToken = default);

        [When("ReadAsync() & Write(job)")]
        [When("ReadAsync() & WriteUrgent(job)", Priority = 1)]
        private static string? Next(string job) => job;

        [When("ReadAsync() & ?Complete()", Priority = -1)]
        private static string? End() => null;
    }
}
