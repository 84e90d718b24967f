using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Marks, until disposed, that this thread runs user code to match an object's patterns: a guard, a getter,
/// <c>Deconstruct</c> or <c>Equals</c>. Its failures are held back until no lock is held.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct UserCode
{
    [ThreadStatic]
    private static List<JoinCore>? matching;

    [ThreadStatic]
    private static Queue<(JoinCore Core, RuleFailure Failure)>? failures;

    // Until something has failed in this process, no call needs to look at its thread's queue.
    private static bool hasAnyFailed;

    private readonly List<JoinCore> stack;

    /// <summary>Enters user code on behalf of an object.</summary>
    public UserCode(JoinCore core)
    {
        stack = matching ??= [];
        stack.Add(core.Root);
    }

    internal static bool IsRunning => matching is { Count: > 0 };

    internal static bool HasFailures => hasAnyFailed && failures is { Count: > 0 };

    /// <summary>Notes an exception, for <see cref="ReportFailures"/>.</summary>
    public static void Failed(JoinCore core, int rule, Exception exception, IMessage[] messages)
    {
        var failure = new RuleFailure(
            core.Table.Rules[rule],
            exception,
            Array.ConvertAll(messages, message => new PendingMessage(core.Table, message)));
        hasAnyFailed = true;
        (failures ??= new()).Enqueue((core, failure));
    }

    /// <summary>Passes each noted exception to <see cref="JoinOptions.OnError"/>, or faults its object.</summary>
    public static void ReportFailures()
    {
        if (hasAnyFailed)
        {
            ReportNoted();
        }
    }

    /// <summary>
    /// Whether keys of a type, which the generator knew only as a type parameter, are hashed and compared without user code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPlainKey<T>() =>
        typeof(T).IsValueType ? typeof(T).IsPrimitive || typeof(T).IsEnum || typeof(T) == typeof(Guid) : typeof(T) == typeof(string);

    /// <summary>Hashes a key of a new message before anything changes, so that its own call throws if that fails.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Hash<T>(JoinCore core, T key) => IsPlainKey<T>() ? key?.GetHashCode() ?? 0 : HashAsUserCode(core, key);

    /// <summary>As <see cref="Hash"/>, for a key that will be hashed again.</summary>
    public static void CheckHash<T>(JoinCore core, T key) => Hash(core, key);

    /// <summary>Compares two values of a shared variable. If <c>Equals</c> throws, they differ.</summary>
    public static bool AreEqual<T, TMessage>(T left, T right, JoinCore core, int rule, in TMessage message)
        where TMessage : struct, IMessage
    {
        try
        {
            using var scope = new UserCode(core);
            return EqualityComparer<T>.Default.Equals(left, right);
        }
        catch (Exception exception)
        {
            KeyFailed(core, rule, exception, message);
            return false;
        }
    }

    /// <summary>Leaves user code.</summary>
    public void Dispose() => stack.RemoveAt(stack.Count - 1);

    /// <summary>One call may look its key up several times, and the same failure is worth hearing of once.</summary>
    internal static void KeyFailed(JoinCore core, int rule, Exception exception, IMessage message)
    {
        bool isRepeat = failures?.Any(noted => noted.Core == core && AreAlike(noted.Failure.Exception, exception)) ?? false;
        if (!isRepeat)
        {
            Failed(core, rule, exception, message is NoMessage ? [] : [message]);
        }
    }

    internal static bool IsRunningFor(JoinCore core) => matching is { Count: > 0 } stack && stack.Contains(core.Root);

    private static int HashAsUserCode<T>(JoinCore core, T key)
    {
        try
        {
            using var scope = new UserCode(core);
            return key?.GetHashCode() ?? 0;
        }
        catch
        {
            ReportFailures();
            throw;
        }
    }

    private static bool AreAlike(Exception left, Exception right) =>
        left.GetType() == right.GetType() && RuleFailure.MessageOf(left) == RuleFailure.MessageOf(right);

    private static void ReportNoted()
    {
        // Inside another object's guard, that object's lock is held; its own call reports these on the way out.
        while (failures is { Count: > 0 } && !IsRunning)
        {
            (JoinCore core, RuleFailure failure) = failures.Dequeue();
            failures = failures.Count == 0 ? null : failures;
            Failures.TellOnErrorOrFault(core, failure);
        }
    }
}
