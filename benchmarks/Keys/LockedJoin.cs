using System.Runtime.InteropServices;

namespace JoinGen.Benchmarks;

/// <summary>
/// <see cref="ThreeWayJoin"/> by hand, at its leanest: one look-up a message, no object for a key, and no room for
/// a second message of one stream and key, which it would lose.
/// </summary>
internal sealed class LockedJoin(int[] results)
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, Row> rows = [];

    public void Send(int stream, int key, int value)
    {
        Row complete;
        lock (gate)
        {
            ref Row row = ref CollectionsMarshal.GetValueRefOrAddDefault(rows, key, out _);
            (stream == 0 ? ref row.A : ref stream == 1 ? ref row.B : ref row.C) = value;
            if (++row.Arrived < 3)
            {
                return;
            }

            complete = row;
            rows.Remove(key);
        }

        results[key] = complete.A + complete.B + complete.C;
    }

    private struct Row
    {
        public int A, B, C, Arrived;
    }
}
