using System.Collections.Immutable;
using System.Diagnostics.Tracing;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>
/// Hears from .NET, on the thread that does it, of each work item and each timer.
/// That is how the explorer learns what library code sets going. It listens only while some exploration runs.
/// </summary>
internal sealed class RuntimeEvents : EventListener
{
    private const string SourceName = "System.Diagnostics.Eventing.FrameworkEventSource";
    private const EventKeywords PoolAndTimers = (EventKeywords)0x12;
    private const int Enqueued = 30;
    private const int Dequeued = 31;
    private const int TimerArmed = 150;

    private static readonly TimeSpan LongestWaitForPool = TimeSpan.FromSeconds(30);
    private static readonly Lock Users = new();

    [ThreadStatic]
    private static bool hasHeardOfWork;

    /// <summary>
    /// By the hash code of the work item, which is all that an event has. It has no lock, which could pass for the scenario's.
    /// </summary>
    private static ImmutableList<(long Hash, PoolWork PoolWork)> expected = [];
    private static RuntimeEvents? listener;
    private static EventSource? source;
    private static int users;

    /// <summary>Returns false if the process has its event sources switched off. Either way, <see cref="Stop"/> must follow.</summary>
    public static bool Start()
    {
        lock (Users)
        {
            listener ??= new RuntimeEvents();
            if (users++ == 0 && source is not null)
            {
                listener.EnableEvents(source, EventLevel.Verbose, PoolAndTimers);
            }
        }

        return WaitUntilPoolReports();
    }

    public static void Stop()
    {
        lock (Users)
        {
            if (--users == 0 && source is not null)
            {
                listener!.DisableEvents(source);
            }
        }
    }

    /// <summary>Returns when the pool has got to a work item that is queued now.</summary>
    public static void WaitForPool()
    {
        var reached = new TaskCompletionSource();
        ThreadPool.UnsafeQueueUserWorkItem(static reached => reached.SetResult(), reached, preferLocal: false);
        reached.Task.Wait(LongestWaitForPool);
    }

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == SourceName)
        {
            source = eventSource;
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        switch (eventData.EventId)
        {
            case Enqueued:
                hasHeardOfWork = true;
                if (Run.Current is { } run)
                {
                    Expect((long)eventData.Payload![0]!, run.Tasks.AddPoolWork());
                }

                break;
            case Dequeued:
                Take((long)eventData.Payload![0]!)?.Arrive();
                break;
            case TimerArmed:
                Run.Current?.Verdict.NoteRealTimer();
                break;
        }
    }

    /// <summary>The pool looks whether anyone listens only when a thread of it starts on a batch of work.</summary>
    private static bool WaitUntilPoolReports()
    {
        const int MostTries = 200;
        for (int tries = 0; tries < MostTries; tries++)
        {
            hasHeardOfWork = false;
            ThreadPool.UnsafeQueueUserWorkItem(static _ => { }, null);
            if (hasHeardOfWork)
            {
                return true;
            }

            lock (Users)
            {
                // The source is made when the pool is first used.
                if (source is null)
                {
                    return false;
                }

                if (!source.IsEnabled(EventLevel.Verbose, PoolAndTimers))
                {
                    listener!.EnableEvents(source, EventLevel.Verbose, PoolAndTimers);
                }
            }

            WaitForPool();
            Thread.Sleep(tries < 3 ? 0 : 5);
        }

        return false;
    }

    private static void Expect(long hash, PoolWork work) => ImmutableInterlocked.Update(ref expected, all => all.Add((hash, work)));

    private static PoolWork? Take(long hash)
    {
        PoolWork? taken = null;
        ImmutableInterlocked.Update(ref expected, all =>
        {
            int index = all.FindIndex(entry => entry.Hash == hash);
            taken = index < 0 ? null : all[index].PoolWork;
            return index < 0 ? all : all.RemoveAt(index);
        });
        return taken;
    }
}
