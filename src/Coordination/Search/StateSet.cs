namespace JoinGen.Coordination.Search;

/// <summary>
/// The states that a search has found, each with the one that first led to it. It is split by hash into shards that threads
/// fill without locks. A state costs its bytes and some 25 more.
/// </summary>
internal sealed class StateSet
{
    public const int MostStates = 200_000_000;

    /// <summary>The states' own bytes may take this much.</summary>
    public const long MostBytes = 2L << 30;

    private const int ShardBits = 3;
    private const int Shards = 1 << ShardBits;

    private readonly Shard[] shards = [.. Enumerable.Range(0, Shards).Select(_ => new Shard())];

    public static int Workers { get; } = Math.Min(Shards, 1 << int.Log2(Environment.ProcessorCount));

    public long Bytes => shards.Sum(shard => shard.Bytes);

    public ReadOnlySpan<byte> BytesOf(int state) => shards[state % Shards].BytesOf(state / Shards);

    /// <summary>The state before this one on a shortest path, or -1.</summary>
    public int ParentOf(int state) => shards[state % Shards][state / Shards].Parent;

    /// <summary>Looks up, or adds, those of the successors that are in one worker's shards.</summary>
    public void Add(Successors successors, int worker, int workers)
    {
        for (int i = 0; i < successors.Count; i++)
        {
            ref Successors.Entry item = ref successors[i];
            int shard = item.Hash >>> (32 - ShardBits);
            if ((shard & (workers - 1)) == worker)
            {
                item.State = (shards[shard].Add(successors.BytesOf(i), item.Hash, item.Parent, out item.IsNew) * Shards) + shard;
            }
        }
    }

    private record struct Entry(int Page, int Start, int Parent);

    private sealed class Shard
    {
        private const int PageBytes = 1 << 16;
        private const int EntriesInPage = 1 << 12;

        private readonly List<byte[]> pages = [];
        private readonly List<Entry[]> entries = [];

        // A hash and an entry's number from 1, so that a probe seldom has to read a state that is not the one.
        private (int Hash, int Number)[] table = new (int, int)[64];
        private int count;
        private int used;

        public long Bytes { get; private set; }

        public ref Entry this[int number] => ref entries[number / EntriesInPage][number % EntriesInPage];

        public ReadOnlySpan<byte> BytesOf(int number)
        {
            Entry entry = this[number];
            ReadOnlySpan<byte> stored = pages[entry.Page].AsSpan(entry.Start);
            int length = (int)Successors.ReadNumber(ref stored);
            return stored[..length];
        }

        public int Add(ReadOnlySpan<byte> state, int hash, int parent, out bool isNew)
        {
            int place = hash & (table.Length - 1);
            for (; table[place].Number != 0; place = (place + 1) & (table.Length - 1))
            {
                if (table[place].Hash == hash && BytesOf(table[place].Number - 1).SequenceEqual(state))
                {
                    isNew = false;
                    return table[place].Number - 1;
                }
            }

            if (count % EntriesInPage == 0)
            {
                entries.Add(new Entry[EntriesInPage]);
            }

            this[count] = Store(state, parent);
            table[place] = (hash, ++count);
            if (count > table.Length / 4 * 3)
            {
                Grow();
            }

            isNew = true;
            return count - 1;
        }

        private Entry Store(ReadOnlySpan<byte> state, int parent)
        {
            if (pages.Count == 0 || used + state.Length + 5 > pages[^1].Length)
            {
                pages.Add(new byte[Math.Max(PageBytes, state.Length + 5)]);
                used = 0;
                Bytes += pages[^1].Length;
            }

            var entry = new Entry(pages.Count - 1, used, parent);
            uint length = (uint)state.Length;
            for (; length >= 0x80; length >>= 7)
            {
                pages[^1][used++] = (byte)(length | 0x80);
            }

            pages[^1][used++] = (byte)length;
            state.CopyTo(pages[^1].AsSpan(used));
            used += state.Length;
            return entry;
        }

        private void Grow()
        {
            (int Hash, int Number)[] old = table;
            table = new (int, int)[old.Length * 2];
            foreach ((int Hash, int Number) slot in old.AsSpan())
            {
                int place = slot.Hash & (table.Length - 1);
                while (slot.Number != 0 && table[place].Number != 0)
                {
                    place = (place + 1) & (table.Length - 1);
                }

                table[place] = slot.Number != 0 ? slot : table[place];
            }
        }
    }
}
