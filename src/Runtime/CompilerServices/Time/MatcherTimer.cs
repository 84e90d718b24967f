using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// A matcher's share of its object's <see cref="CompilerServices.Alarm"/>. It is changed only under the matcher's lock.
/// </summary>
/// <remarks>
/// Reading the system's clock costs as much as a whole call. So in a burst, messages are stored without a time, and one later
/// reading stamps up to 64 of them; the timer stamps the last few. A stamp is never earlier than the arrival, so no timeout
/// comes early. The timer also stays armed through a burst, and is not set and reset for each message.
/// </remarks>
internal struct MatcherTimer()
{
    /// <summary>In place of a reading: the system's clock, which may be read under the lock if at all.</summary>
    public const long Unread = long.MinValue;

    /// <summary>A shorter wait would be noticeably late if the timer had to stamp it.</summary>
    public const long ShortestLazyDelay = 5 * TimeSpan.TicksPerMillisecond;

    private const int MostUnstamped = 64;

    /// <summary>So many readings within a millisecond are a burst.</summary>
    private const int ReadingsOfABurst = 8;

    private long wakeAt = Alarm.Never;
    private long windowStart;
    private short readings;
    private short unstampedLeft;

    public Alarm? Alarm { get; private set; }

    public bool UsesSystemClock { get; private set; }

    /// <summary>Whether messages come so fast that some may have no time yet.</summary>
    public bool IsInBurst { get; private set; }

    /// <summary>When the matcher must be looked at. That may be earlier than its first deadline.</summary>
    public long WakeAt
    {
        get => Volatile.Read(ref wakeAt);
        set => Volatile.Write(ref wakeAt, value);
    }

    /// <summary>When the messages of a burst must have their time.</summary>
    public readonly long StampBy => IsInBurst ? windowStart + Millisecond : Alarm.Never;

    private static long Millisecond => Stopwatch.Frequency / 1000;

    /// <summary>Unlike the rest, this is called outside the lock. Threads that race set the same values.</summary>
    public void Use(Alarm alarm)
    {
        Alarm = alarm;

        // Whoever sees the flag uses the alarm at once.
        Interlocked.MemoryBarrier();
        UsesSystemClock = alarm.IsOnSystemClock;
    }

    /// <summary>Lets one more message go without a time, if the burst allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipReading()
    {
        if (unstampedLeft == 0)
        {
            return false;
        }

        unstampedLeft--;
        return true;
    }

    /// <summary>Counts a reading of the system's clock. Returns whether it begins a burst.</summary>
    public bool NoteReading(long now)
    {
        if (IsInBurst)
        {
            unstampedLeft = MostUnstamped;
            return false;
        }

        if (now - windowStart > Millisecond)
        {
            windowStart = now;
            readings = 0;
        }

        IsInBurst = ++readings == ReadingsOfABurst;
        return IsInBurst;
    }

    public void EndBurst()
    {
        IsInBurst = false;
        unstampedLeft = 0;
        windowStart = 0;
    }
}
