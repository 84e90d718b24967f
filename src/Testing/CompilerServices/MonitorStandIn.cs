using System.ComponentModel;
using JoinGen.Testing.Running;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.CompilerServices;

/// <summary>
/// What <c>lock</c> and <see cref="Monitor"/> call in a test project. Each member calls its original.
/// In a scenario, other tasks may run before a lock is taken.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MonitorStandIn
{
    /// <inheritdoc cref="Monitor.LockContentionCount"/>
    public static long LockContentionCount => Monitor.LockContentionCount;

    /// <inheritdoc cref="Monitor.Enter(object)"/>
    public static void Enter(object obj)
    {
        Worker.Current?.Run?.Locks.WaitUntilFree(obj);
        Monitor.Enter(obj);
    }

    /// <inheritdoc cref="Monitor.Enter(object, ref bool)"/>
    public static void Enter(object obj, ref bool lockTaken)
    {
        Worker.Current?.Run?.Locks.WaitUntilFree(obj);
        Monitor.Enter(obj, ref lockTaken);
    }

    /// <inheritdoc cref="Monitor.TryEnter(object)"/>
    public static bool TryEnter(object obj) => TryEnter(obj, millisecondsTimeout: 0);

    /// <inheritdoc cref="Monitor.TryEnter(object, ref bool)"/>
    public static void TryEnter(object obj, ref bool lockTaken) => TryEnter(obj, millisecondsTimeout: 0, ref lockTaken);

    /// <inheritdoc cref="Monitor.TryEnter(object, int)"/>
    public static bool TryEnter(object obj, int millisecondsTimeout)
    {
        Run.Current?.Locks.TryBeginStep(obj);
        return Monitor.TryEnter(obj, millisecondsTimeout);
    }

    /// <inheritdoc cref="Monitor.TryEnter(object, int, ref bool)"/>
    public static void TryEnter(object obj, int millisecondsTimeout, ref bool lockTaken)
    {
        Run.Current?.Locks.TryBeginStep(obj);
        Monitor.TryEnter(obj, millisecondsTimeout, ref lockTaken);
    }

    /// <inheritdoc cref="Monitor.TryEnter(object, TimeSpan)"/>
    public static bool TryEnter(object obj, TimeSpan timeout)
    {
        Run.Current?.Locks.TryBeginStep(obj);
        return Monitor.TryEnter(obj, timeout);
    }

    /// <inheritdoc cref="Monitor.TryEnter(object, TimeSpan, ref bool)"/>
    public static void TryEnter(object obj, TimeSpan timeout, ref bool lockTaken)
    {
        Run.Current?.Locks.TryBeginStep(obj);
        Monitor.TryEnter(obj, timeout, ref lockTaken);
    }

    /// <inheritdoc cref="Monitor.Exit"/>
    public static void Exit(object obj) => Monitor.Exit(obj);

    /// <inheritdoc cref="Monitor.IsEntered"/>
    public static bool IsEntered(object obj) => Monitor.IsEntered(obj);

    /// <inheritdoc cref="Monitor.Pulse"/>
    public static void Pulse(object obj) => Monitor.Pulse(obj);

    /// <inheritdoc cref="Monitor.PulseAll"/>
    public static void PulseAll(object obj) => Monitor.PulseAll(obj);

    /// <inheritdoc cref="Monitor.Wait(object)"/>
    public static bool Wait(object obj) => Monitor.Wait(obj);

    /// <inheritdoc cref="Monitor.Wait(object, int)"/>
    public static bool Wait(object obj, int millisecondsTimeout) => Monitor.Wait(obj, millisecondsTimeout);

    /// <inheritdoc cref="Monitor.Wait(object, TimeSpan)"/>
    public static bool Wait(object obj, TimeSpan timeout) => Monitor.Wait(obj, timeout);

    /// <inheritdoc cref="Monitor.Wait(object, int, bool)"/>
    public static bool Wait(object obj, int millisecondsTimeout, bool exitContext) => Monitor.Wait(obj, millisecondsTimeout, exitContext);

    /// <inheritdoc cref="Monitor.Wait(object, TimeSpan, bool)"/>
    public static bool Wait(object obj, TimeSpan timeout, bool exitContext) => Monitor.Wait(obj, timeout, exitContext);
}
