using JoinGen;

namespace Classics;

/// <summary>
/// Works on private copies of <see cref="VersionedCell{T}">cells</see>, and commits them together if no
/// original has changed. Await its calls one at a time.
/// </summary>
public sealed partial class Transaction
{
    private static long ranks;

    // Every commit locks its cells in order of rank, so no two can wait for each other.
    private readonly SortedList<long, ICopy> copies = [];
    private readonly List<IDisposable> attachments = [];

    private Transaction() { }

    private interface ICopy
    {
        ValueTask<bool> TryLockAsync();

        void Unlock(bool publish);
    }

    /// <summary>
    /// Runs the body until it commits. It may see a mix of old and new values in an attempt that is then
    /// discarded, so it should change only cells.
    /// </summary>
    public static async Task<T> AtomicAsync<T>(Func<Transaction, Task<T>> body)
    {
        while (true)
        {
            var transaction = new Transaction();
            try
            {
                T result = await body(transaction);
                if (await transaction.TryEndAsync(publish: true))
                {
                    return result;
                }
            }
            catch (Exception)
            {
                // An exception counts only if the values that led to it were current.
                if (await transaction.TryEndAsync(publish: false))
                {
                    throw;
                }
            }
            finally
            {
                transaction.attachments.ForEach(attachment => attachment.Dispose());
            }
        }
    }

    public async Task<T> GetAsync<T>(VersionedCell<T> cell) => (await EnterAsync(cell)).Value;

    public async Task SetAsync<T>(VersionedCell<T> cell, T value) => (await EnterAsync(cell)).Write(value);

    internal static long NextRank() => Interlocked.Increment(ref ranks);

    private async Task<Copy<T>> EnterAsync<T>(VersionedCell<T> cell)
    {
        if (copies.TryGetValue(cell.Rank, out ICopy? entered))
        {
            return (Copy<T>)entered;
        }

        var copy = new Copy<T>(cell.State);
        attachments.Add(Joins.Attach(copy));
        await copy.LoadAsync();
        copies.Add(cell.Rank, copy);
        return copy;
    }

    private async Task<bool> TryEndAsync(bool publish)
    {
        int locked = 0;
        while (locked < copies.Count && await copies.Values[locked].TryLockAsync())
        {
            locked++;
        }

        bool isCurrent = locked == copies.Count;
        foreach (ICopy copy in copies.Values.Take(locked))
        {
            copy.Unlock(publish && isCurrent);
        }

        return isCurrent;
    }

    private sealed partial class Copy<T>(JoinChannel<(T Value, long Version)> state) : ICopy
    {
        private (T Value, long Version) original, draft;

        public T Value => draft.Value;

        public async Task LoadAsync() => draft = original = await ReadAsync();

        public void Write(T value) => draft = (value, original.Version + 1);

        public ValueTask<bool> TryLockAsync() => LockAsync(original.Version);

        public void Unlock(bool publish) => state.Send(publish ? draft : original);

        [Join] private partial ValueTask<(T, long)> ReadAsync();
        [Join] private partial ValueTask<bool> LockAsync(long version);

        [When("ReadAsync() & ?state(value, version)")]
        private static (T, long) Read(T value, long version) => (value, version);

        // Equal versions are the better match, and taking the message is the lock.
        [When("LockAsync(version) & state(_, version)")] private static bool Lock() => true;
        [When("LockAsync(_) & ?state(_, _)")] private static bool Stale() => false;
    }
}
