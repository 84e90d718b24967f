namespace JoinGen.CompilerServices;

/// <summary>Paces the work that is tried again for want of memory. A timer would need memory itself.</summary>
internal static class MemoryShortage
{
    private const int Pause = 10;

    private static long lastSeen = -Pause;

    public static void Note() => Volatile.Write(ref lastSeen, Environment.TickCount64);

    /// <summary>Sleeps only if memory was short a moment ago, so a long queue of such work drains quickly once it is back.</summary>
    public static void LetPass()
    {
        if (Environment.TickCount64 - Volatile.Read(ref lastSeen) < Pause)
        {
            Interrupts interrupts = default;
            interrupts.Sleep(Pause);
            interrupts.Repeat();
        }
    }
}
