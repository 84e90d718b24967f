using System.Reflection;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Calls a compiled channel, and tells how the call ended in the words of the model.</summary>
internal static class CompiledCall
{
    public static Func<string?> Make(object target, string method, Channel channel, object?[] arguments, CancellationToken token)
    {
        object? result;
        try
        {
            result = target.GetType().GetMethod(method)!.Invoke(target, channel.IsCancellable ? [.. arguments, token] : arguments);
        }
        catch (TargetInvocationException thrown)
        {
            bool isAwaitable = channel.Kind is ChannelKind.AwaitsRelease or ChannelKind.AwaitsValue || channel.FullMode == JoinFullMode.Wait;
            return () => (isAwaitable ? "thrown in place of a task: " : "") + Describe(thrown.InnerException!);
        }

        // Polled, because a continuation would run on the thread pool, at a time that no script controls.
        return result switch
        {
            ValueTask task => () => task.IsCompleted ? Describe(task.AsTask(), () => Outcome.Released) : null,
            ValueTask<int> task => () => task.IsCompleted ? Describe(task.AsTask()) : null,
            null => () => Outcome.Sent,
            _ => () => CSharpText.Value(result),
        };
    }

    private static string Describe(Task<int> ended) => Describe(ended, () => CSharpText.Value(ended.Result));

    private static string Describe(Task ended, Func<string> success) =>
        ended.IsCanceled ? Outcome.Cancelled : ended.IsFaulted ? Describe(ended.Exception.InnerException!) : success();

    private static string Describe(Exception exception) => exception switch
    {
        OperationCanceledException => Outcome.Cancelled,
        UnmatchedCallException or ChannelFullException => exception.GetType().Name,
        InvalidOperationException when exception.Message.Contains("Joins.Attach", StringComparison.Ordinal) => Outcome.NotAttached,
        _ => exception.ToString(),
    };
}
