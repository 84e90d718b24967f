using System.Collections.Concurrent;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>A hundred requests at a time wait for their responses, each with a timeout.</summary>
public partial class ResponsesById
{
    private const int InFlight = 100;
    private const int Requests = 50_000;

    [Benchmark(OperationsPerInvoke = Requests)]
    public long Joins()
    {
        var responses = new Responses();
        return RunAsync(id => responses.WaitAsync(id), responses.Received).Result;
    }

    /// <summary>Unlike the join, it would drop a response that came before its caller.</summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public long ConcurrentDictionaryAndWaitAsync()
    {
        ConcurrentDictionary<int, TaskCompletionSource<string>> waiting = new();
        return RunAsync(WaitAsync, Received).Result;

        async Task<string> WaitAsync(int id)
        {
            TaskCompletionSource<string> source = waiting[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
            try
            {
                return await source.Task.WaitAsync(TimeSpan.FromSeconds(30));
            }
            catch (TimeoutException)
            {
                waiting.TryRemove(id, out _);
                throw;
            }
        }

        void Received(int id, string body)
        {
            if (waiting.TryRemove(id, out TaskCompletionSource<string>? source))
            {
                source.SetResult(body);
            }
        }
    }

    private static Task<long> RunAsync(Func<int, Task<string>> wait, Action<int, string> receive) => Task.Run(async () =>
    {
        long length = 0;
        var calls = new Task<string>[InFlight];
        for (int first = 0; first < Requests; first += InFlight)
        {
            for (int i = 0; i < InFlight; i++)
            {
                calls[i] = wait(first + i);
            }

            for (int i = 0; i < InFlight; i++)
            {
                receive(first + i, " pong ");
            }

            foreach (Task<string> call in calls)
            {
                length += (await call).Length;
            }
        }

        return length;
    });

    private sealed partial class Responses
    {
        [Join] public partial Task<string> WaitAsync(int id, CancellationToken cancellationToken = default);
        [Join] public partial void Received(int id, string body);

        [When("WaitAsync(id) & Received(id, body)")]
        private static string Deliver(string body) => body.Length > 0 ? body : throw new FormatException();

        [When("WaitAsync(id) after 30s")]
        private static string GiveUp(int id) => throw new TimeoutException($"Request {id} got no response.");

        [When("Received(_, _) after 1m")]
        private static void Drop() { }
    }
}
