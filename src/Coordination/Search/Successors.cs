namespace JoinGen.Coordination.Search;

/// <summary>The successors of a block of states, written end to end. One thread fills it, and it is reused from block to block.</summary>
internal sealed class Successors
{
    private byte[] bytes = new byte[256];
    private Entry[] items = new Entry[16];
    private int length;
    private int start;

    public int Count { get; private set; }

    /// <summary>The state whose successors are being added.</summary>
    public int Parent { get; set; }

    /// <summary>The states of the block that have no successor.</summary>
    public List<int> Finals { get; } = [];

    /// <summary>For the model's own use, so that it need not allocate for each state.</summary>
    public object? Scratch { get; set; }

    public ref Entry this[int index] => ref items[index];

    public static uint ReadNumber(ref ReadOnlySpan<byte> bytes)
    {
        uint number = 0;
        for (int i = 0; ; i++)
        {
            number |= (bytes[i] & 0x7Fu) << (7 * i);
            if (bytes[i] < 0x80)
            {
                bytes = bytes[(i + 1)..];
                return number;
            }
        }
    }

    public ReadOnlySpan<byte> BytesOf(int index) => bytes.AsSpan(items[index].Start, items[index].Length);

    /// <summary>Adds a number to the state being written, in one byte if it is below 128.</summary>
    public void Write(uint number)
    {
        if (length + 5 > bytes.Length)
        {
            Array.Resize(ref bytes, bytes.Length * 2);
        }

        for (; number >= 0x80; number >>= 7)
        {
            bytes[length++] = (byte)(number | 0x80);
        }

        bytes[length++] = (byte)number;
    }

    public void EndState()
    {
        if (Count == items.Length)
        {
            Array.Resize(ref items, Count * 2);
        }

        var hash = default(HashCode);
        hash.AddBytes(bytes.AsSpan(start..length));
        items[Count++] = new Entry { Start = start, Length = length - start, Hash = hash.ToHashCode(), Parent = Parent };
        start = length;
    }

    public void Clear()
    {
        Count = 0;
        length = 0;
        start = 0;
        Finals.Clear();
    }

    public struct Entry
    {
        public int Start;
        public int Length;
        public int Hash;
        public int Parent;

        /// <summary>Set once the state has been looked up.</summary>
        public int State;
        public bool IsNew;
    }
}
