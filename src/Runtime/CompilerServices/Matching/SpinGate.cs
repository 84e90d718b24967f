using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The lock of matching: one atomic instruction to take, none to release. It is held for nanoseconds, so a thread spins before it yields.</summary>
internal struct SpinGate
{
    /// <summary>The longest that a thread stands back at a time, in units of <see cref="Thread.SpinWait"/>: some two microseconds.</summary>
    public const int LongestPause = 64;

    private int held;
    private int uses;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnter() => Interlocked.Exchange(ref held, 1) == 0;

    /// <summary>Takes the lock after <see cref="TryEnter"/> has failed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EnterContended()
    {
        // If the holder is making call after call, cutting in would pull the group's cache lines back and forth on each.
        // So we stand back for longer while it keeps that up, and not at all after a chance meeting.
        for (int pause = 8, before = Volatile.Read(ref uses); pause <= LongestPause; pause *= 2)
        {
            Thread.SpinWait(pause);
            int after = Volatile.Read(ref uses);
            if (after - before < 2 + (pause / 16))
            {
                break;
            }

            before = after;
        }

        SpinWait spinner = default;
        while (Volatile.Read(ref held) != 0 || !TryEnter())
        {
            spinner.SpinOnce();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Exit()
    {
        Debug.Assert(held == 1, "The lock is not held.");
        uses++;
        Volatile.Write(ref held, 0);
    }
}
