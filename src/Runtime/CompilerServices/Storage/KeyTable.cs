using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Numbers the values of shared variables, so that one hash look-up serves every atom keyed on them. An entry lasts as
/// long as a message holds it. Unlike a dictionary it takes null, and removes an entry without calling user code.
/// </summary>
/// <typeparam name="TKey">The value of a variable, or a tuple of several.</typeparam>
/// <typeparam name="TChains">
/// An inline array with a <see cref="Chain"/> for each index on the key, so that one cache line serves them all.
/// </typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public partial struct KeyTable<TKey, TChains>
    where TChains : struct
{
    private const int FirstBuckets = 4;

    private int[]? buckets;
    private Pages<Entry> entries;
    private int count;
    private int lastEntry;
    private int firstFree;
    private Stack<int>? pinned;

    /// <summary>The key of an entry.</summary>
    public readonly TKey this[int entry] => entries[entry].Key;

    /// <summary>The head of one index's line in an entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ref Chain Line(int entry, int index)
    {
        ref Chain first = ref Unsafe.As<TChains, Chain>(ref entries[entry].Chains);
        return ref MemoryMarshal.CreateSpan(ref first, Unsafe.SizeOf<TChains>() / Unsafe.SizeOf<Chain>())[index];
    }

    /// <summary>The first slot of a line. Entry 0, a key that is not there, has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int First(int entry, int index) => entry == 0 ? 0 : Line(entry, index).First;

    /// <summary>How many slots a line has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Count(int entry, int index) => entry == 0 ? 0 : Line(entry, index).Count;

    /// <summary>The entry of a key whose hash and equality run no user code, or 0.</summary>
    public readonly int Find(TKey key) => count == 0 ? 0 : Find(key, HashOf(key));

    /// <summary>The entry of a key, or 0. What user code throws is noted against the rule and the message.</summary>
    public readonly int Find<TMessage>(TKey key, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage => count == 0 ? 0 : Find(key, HashOf(key, core, rule, message), core, rule, message);

    /// <summary>The entry of a key whose equality runs no user code, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Find(TKey key, int hash)
    {
        int number = count == 0 ? 0 : BucketOf(hash);
        while (number != 0)
        {
            ref Entry entry = ref entries[number];
            if (entry.Hash == hash && EqualityComparer<TKey>.Default.Equals(entry.Key, key))
            {
                break;
            }

            number = entry.Next;
        }

        return number;
    }

    /// <summary>The entry of a key, or 0. What its <c>Equals</c> throws is noted against the rule and the message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Find<TMessage>(TKey key, int hash, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage =>
            UserCode.IsPlainKey<TKey>() ? Find(key, hash) : FindWithUserCode(key, hash, core, rule, message);

    /// <summary>Holds the entry that was found for a key for one more message, or makes it if that is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Hold(int found, TKey key, int hash) => found != 0 ? HoldAgain(found) : Add(key, hash);

    /// <summary>Finds or makes the entry of a key whose hash and equality run no user code, and holds it for one more message.</summary>
    public int Hold(TKey key)
    {
        int hash = HashOf(key);
        return Hold(Find(key, hash), key, hash);
    }

    /// <summary>Finds or makes the entry of a key, and holds it for one more message.</summary>
    public int Hold<TMessage>(TKey key, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage
    {
        int hash = HashOf(key, core, rule, message);
        return Hold(Find(key, hash, core, rule, message), key, hash);
    }

    /// <summary>Holds an entry that is in use for one more message, and returns it.</summary>
    public readonly int HoldAgain(int entry)
    {
        Debug.Assert(entries[entry].Holders > 0, "The entry is free.");
        entries[entry].Holders++;
        return entry;
    }

    /// <summary>Lets go of an entry, and frees it if no message holds it now.</summary>
    public void Release(int entry)
    {
        Debug.Assert(entries[entry].Holders > 0, "The entry has been released more often than held.");
        if (--entries[entry].Holders == 0)
        {
            Free(entry);
        }
    }

    /// <summary>Holds an entry until <see cref="Sweep"/>, for a search that will start from its key. Returns the entry.</summary>
    public int Pin(int entry)
    {
        HoldAgain(entry);
        try
        {
            (pinned ??= new Stack<int>()).Push(entry);
        }
        catch (OutOfMemoryException)
        {
            // Removing a message must not fail. The entry stays, and serves its key if that comes again.
        }

        return entry;
    }

    /// <summary>Lets go of each entry that was pinned.</summary>
    public void Sweep()
    {
        // Releasing the last entry may reset the table, the stack included.
        while (pinned is { Count: > 0 })
        {
            Release(pinned.Pop());
        }

        if (pinned is { Capacity: > Pages.MostKept })
        {
            pinned = null;
        }
    }

    private static int PrimeFrom(int odd)
    {
        for (int divisor = 3; divisor <= odd / divisor; divisor += 2)
        {
            if (odd % divisor == 0)
            {
                // Start again with the next odd number.
                odd += 2;
                divisor = 1;
            }
        }

        return odd;
    }

    private static int HashOf(TKey key) => key?.GetHashCode() ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int HashOf<TMessage>(TKey key, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage => UserCode.IsPlainKey<TKey>() ? HashOf(key) : HashWithUserCode(key, core, rule, message);

    private static int HashWithUserCode<TMessage>(TKey key, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage
    {
        try
        {
            using var scope = new UserCode(core);
            return HashOf(key);
        }
        catch (Exception exception)
        {
            // A new message of an open channel is hashed only now, under the lock. Its call throws, as any other would have.
            if (core.GetAttachedGroup()?.Net.TryRefuse(exception) != true)
            {
                UserCode.KeyFailed(core, rule, exception, message);
            }

            return 0;
        }
    }

    private readonly int FindWithUserCode<TMessage>(TKey key, int hash, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage
    {
        int number = count == 0 ? 0 : BucketOf(hash);
        while (number != 0 && !(entries[number].Hash == hash && UserCode.AreEqual(this[number], key, core, rule, message)))
        {
            number = entries[number].Next;
        }

        return number;
    }

    // A prime number of buckets uses every bit of a hash, and unlike a scrambler keeps consecutive ids side by side.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref int BucketOf(int hash) => ref buckets![(uint)hash % (uint)buckets.Length];

    private int Add(TKey key, int hash)
    {
        // At most half full: in a large table, each collision is a cache miss.
        if (count * 2 >= (buckets?.Length ?? 0))
        {
            Rehash();
        }

        int number = firstFree != 0 ? firstFree : lastEntry + 1;

        // This and the rehash can run out of memory, so they come before anything changes.
        ref Entry entry = ref entries.Reach(number);
        lastEntry = Math.Max(lastEntry, number);
        ref int bucket = ref BucketOf(hash);
        firstFree = entry.Next;
        entry = new Entry { Key = key, Hash = hash, Next = bucket, Holders = 1 };
        bucket = number;
        count++;
        return number;
    }

    private void Free(int number)
    {
        ref Entry entry = ref entries[number];
        ref int link = ref BucketOf(entry.Hash);
        while (link != number)
        {
            link = ref entries[link].Next;
        }

        link = entry.Next;
        entry = new Entry { Next = firstFree };
        firstFree = number;

        // The table is empty after a burst, so its memory goes.
        if (--count == 0 && lastEntry > Pages.MostKept)
        {
            this = default;
        }
    }

    // The table only grows when it has more keys than ever, so no entry is free.
    private void Rehash()
    {
        Debug.Assert(count == lastEntry, "A free entry would be linked into a bucket.");
        buckets = new int[PrimeFrom(Math.Max(FirstBuckets, count * 4) + 1)];
        for (int number = 1; number <= lastEntry; number++)
        {
            ref int bucket = ref BucketOf(entries[number].Hash);
            entries[number].Next = bucket;
            bucket = number;
        }
    }

    private struct Entry
    {
        public TKey Key;
        public int Hash;
        public int Next;
        public int Holders;
        public TChains Chains;
    }
}
