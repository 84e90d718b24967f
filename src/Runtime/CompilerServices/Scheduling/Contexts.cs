using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>Keeps one caller's <see cref="AsyncLocal{T}"/> values away from the others.</summary>
internal static class Contexts
{
    private static ExecutionContext? empty;

    /// <summary>The context without any values. Null if there is no memory to find it just now.</summary>
    public static ExecutionContext? Empty => empty ?? FindEmpty();

    /// <summary>For a thread that is known to be in the empty context. Returns that.</summary>
    public static ExecutionContext NoteEmpty() => empty ??= ExecutionContext.Capture()!;

    /// <summary>Undoes what one piece of work has left on its thread, as the pool does between work items.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Reset(ExecutionContext context)
    {
        if (ExecutionContext.Capture() != context)
        {
            ExecutionContext.Restore(context);
        }

        if (SynchronizationContext.Current is not null)
        {
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    /// <summary>.NET gives out the empty context only to a thread that is in it, such as a new one.</summary>
    private static ExecutionContext? FindEmpty()
    {
        try
        {
            new Thread(static () => Volatile.Write(ref empty, ExecutionContext.Capture())) { IsBackground = true }.UnsafeStart();
        }
        catch (OutOfMemoryException)
        {
            return null;
        }

        Interrupts interrupts = default;

        // Joining the thread could be cut short by an interrupt.
        while (Volatile.Read(ref empty) is null)
        {
            interrupts.Sleep(0);
        }

        interrupts.Repeat();
        return empty;
    }
}
