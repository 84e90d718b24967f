namespace JoinGen.Benchmarks;

internal static class Parallelism
{
    public static void OnTasks(int tasks, Func<int, Task> work) =>
        Task.WaitAll(Enumerable.Range(0, tasks).Select(task => Task.Run(() => work(task))));

    public static void OnTasks(params Action[] work) => Task.WaitAll(work.Select(Task.Run));

    public static void OnThreads(int threads, Action<int> work)
    {
        Thread[] all = [.. Enumerable.Range(0, threads).Select(thread => new Thread(() => work(thread)))];
        Array.ForEach(all, thread => thread.Start());
        Array.ForEach(all, thread => thread.Join());
    }

    public static int[] Shuffled(int count, int seed)
    {
        int[] keys = [.. Enumerable.Range(0, count)];
        new Random(seed).Shuffle(keys);
        return keys;
    }
}
