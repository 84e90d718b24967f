using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The lock of matching: one atomic instruction to take, none to release. It is mostly held for nanoseconds, so a thread spins
/// before it yields, and whoever comes first gets it. A thread that has waited a millisecond or two reserves it, so nobody starves.
/// Taking it never throws, even on a thread that has been interrupted.
/// </summary>
internal struct SpinGate
{
    /// <summary>
    /// The longest that a thread stands back at a time, in units of <see cref="Thread.SpinWait"/>: some two microseconds.
    /// </summary>
    public const int LongestPause = 64;

    // A thread spins in its first attempts, then yields, then sleeps.
    private const int SpinningAttempts = 10;
    private const int YieldingAttempts = 20;
    private const int UnreservedAttempts = 21;

    /// <summary>While the lock is reserved nobody else can use it, so the thread that has reserved it is slow to go to sleep.</summary>
    private const int YieldsWhileReserved = 1000;

    private short held;
    private short reservations;

    /// <summary>Counts the releases, so that a thread which waits can tell how busy the holder is.</summary>
    private int uses;

    /// <summary>Whether a thread that has waited long is next.</summary>
    public bool IsReserved => Volatile.Read(ref reservations) != 0;

    /// <summary>Whether any thread has it. For assertions.</summary>
    public readonly bool IsHeld => held != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnter()
    {
        if (!TryTake())
        {
            return false;
        }

        // Asked afterwards, since the atomic instruction would have to wait for this read.
        if (reservations == 0)
        {
            return true;
        }

        Volatile.Write(ref held, 0);
        return false;
    }

    /// <summary>Takes the lock.</summary>
    /// <param name="owner">The object that has the lock. Threads that have waited long queue on its monitor.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(object owner)
    {
        if (!TryEnter())
        {
            EnterContended(owner);
        }
    }

    /// <summary>Takes the lock after <see cref="TryEnter"/> has failed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EnterContended(object owner)
    {
        StandBack();
        Interrupts interrupts = default;
        for (int attempt = 0; Volatile.Read(ref held) != 0 || IsReserved || !TryEnter(); attempt++)
        {
            if (attempt < SpinningAttempts)
            {
                Thread.SpinWait(Math.Min(LongestPause, 1 << attempt));
            }
            else if (attempt < YieldingAttempts)
            {
                Thread.Yield();
            }
            else if (attempt < UnreservedAttempts || !TryEnterInTurn(owner, ref interrupts))
            {
                interrupts.Sleep(1);
            }
            else
            {
                break;
            }
        }

        interrupts.Repeat();
    }

    /// <summary>Takes the lock as soon as its holder lets go, unless that takes more than so many yields.</summary>
    public bool TryEnterReserved(int yields)
    {
        AddReservations(1);
        bool hasEntered = TryTake();
        for (; !hasEntered && yields > 0; yields--)
        {
            Thread.Yield();
            hasEntered = Volatile.Read(ref held) == 0 && TryTake();
        }

        AddReservations(-1);
        return hasEntered;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Exit()
    {
        Debug.Assert(held == 1, "The lock is not held.");
        uses++;
        Volatile.Write(ref held, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTake() => Interlocked.Exchange(ref held, 1) == 0;

    /// <summary>
    /// If the holder is making call after call, cutting in would pull the matcher's cache lines back and forth on each.
    /// So we stand back for longer while it keeps that up, and not at all after a chance meeting.
    /// </summary>
    private void StandBack()
    {
        int before = Volatile.Read(ref uses);
        for (int pause = 8; pause <= LongestPause; pause *= 2)
        {
            Thread.SpinWait(pause);
            int after = Volatile.Read(ref uses);
            if (after - before < 2 + (pause / 16))
            {
                break;
            }

            before = after;
        }
    }

    /// <summary>Only the first in the queue reserves. While the next is being woken, running threads have the lock to themselves.</summary>
    private bool TryEnterInTurn(object owner, ref Interrupts interrupts)
    {
        try
        {
            lock (owner)
            {
                // One reservation spans the attempts, so that nobody slips in between two of them.
                AddReservations(1);
                while (!TryEnterReserved(YieldsWhileReserved))
                {
                    interrupts.Sleep(1);
                }

                AddReservations(-1);
                return true;
            }
        }
        catch (ThreadInterruptedException)
        {
            interrupts.Postpone();
            return false;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    private void AddReservations(int change)
    {
        short seen;
        do
        {
            seen = Volatile.Read(ref reservations);
        }
        while (Interlocked.CompareExchange(ref reservations, (short)(seen + change), seen) != seen);
    }
}
