using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The lock of matching: one atomic instruction to take, none to release. It is held for nanoseconds, so a thread spins before it yields.</summary>
internal struct SpinGate
{
    /// <summary>How long a thread that lost a race stands back, in units of <see cref="Thread.SpinWait"/>.</summary>
    public const int BackOff = 32;

    private int held;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnter() => Interlocked.Exchange(ref held, 1) == 0;

    /// <summary>Takes the lock after <see cref="TryEnter"/> has failed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EnterContended()
    {
        SpinWait spinner = default;
        do
        {
            // Trying again at once would pull the group's cache lines back and forth on every call.
            Thread.SpinWait(BackOff);
            spinner.SpinOnce();
        }
        while (Volatile.Read(ref held) != 0 || !TryEnter());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Exit()
    {
        Debug.Assert(held == 1, "The lock is not held.");
        Volatile.Write(ref held, 0);
    }
}
