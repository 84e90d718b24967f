using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Support;

/// <summary>One thread with a message loop, as a UI has.</summary>
internal sealed class UiThread : SynchronizationContext, IDisposable
{
    private readonly BlockingCollection<(SendOrPostCallback Callback, object? State)> posted = [];

    public UiThread()
    {
        Thread = new Thread(Pump) { IsBackground = true };
        Thread.Start();
    }

    public Thread Thread { get; }

    /// <summary>Runs code as an event handler would: on the thread, and in no task.</summary>
    public Task<T> Run<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(
            _ =>
            {
                try
                {
                    result.SetResult(work());
                }
                catch (Exception exception)
                {
                    result.SetException(exception);
                }
            },
            null);
        return result.Task.Soon();
    }

    public override void Post(SendOrPostCallback d, object? state) => posted.Add((d, state));

    public void Dispose() => posted.CompleteAdding();

    private void Pump()
    {
        SetSynchronizationContext(this);
        foreach ((SendOrPostCallback callback, object? state) in posted.GetConsumingEnumerable())
        {
            callback(state);
        }
    }
}
