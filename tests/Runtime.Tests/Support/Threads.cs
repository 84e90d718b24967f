namespace JoinGen.Runtime.Tests.Support;

/// <summary>Runs code on threads that are not the pool's and have no synchronization context.</summary>
internal static class Threads
{
    public static Task<T> Start<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default).Soon();

    public static Task Start(Action work) => Start(() =>
    {
        work();
        return true;
    });

    /// <summary>Starts the racers of each round together, and the next round when all have returned.</summary>
    public static async Task Race(int rounds, params Action<int>[] racers)
    {
        using var start = new Barrier(racers.Length);
        await Task.WhenAll(racers.Select(racer => Start(() =>
        {
            try
            {
                for (int round = 0; round < rounds; round++)
                {
                    start.SignalAndWait();
                    racer(round);
                }
            }
            finally
            {
                start.RemoveParticipant();
            }
        })));
    }
}
