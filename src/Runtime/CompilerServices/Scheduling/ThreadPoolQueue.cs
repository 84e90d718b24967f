namespace JoinGen.CompilerServices;

/// <summary>Queues work on the thread pool. The pool's queues lock and allocate when they grow, and so can throw.</summary>
internal static class ThreadPoolQueue
{
    /// <summary>Returns false if there was no memory for it.</summary>
    public static bool TryAdd(IThreadPoolWorkItem work, bool preferLocal)
    {
        Interrupts interrupts = default;
        try
        {
            while (true)
            {
                try
                {
                    return ThreadPool.UnsafeQueueUserWorkItem(work, preferLocal);
                }
                catch (ThreadInterruptedException)
                {
                    interrupts.Postpone();
                }
            }
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
        finally
        {
            interrupts.Repeat();
        }
    }

    /// <summary>Waits for memory if it must: nobody else would run this work.</summary>
    public static void Add(IThreadPoolWorkItem work, bool preferLocal)
    {
        while (!TryAdd(work, preferLocal))
        {
            Thread.Yield();
        }
    }
}
