using System.Reflection;
using System.Runtime.ExceptionServices;

namespace JoinGen.Orleans.Wire;

/// <summary>An exception travels, and is stored, as its type and its message. Any other data of its own stays behind.</summary>
internal static class RemoteErrors
{
    private const int LongestText = 8192;

    public static Outcome Describe(Exception exception) => new(OutcomeKind.Failed, Shorten(exception.Message))
    {
        ErrorType = $"{exception.GetType().FullName}, {exception.GetType().Assembly.GetName().Name}",
        StackTrace = exception.StackTrace is { } trace ? Shorten(trace) : null,
    };

    public static Exception Rebuild(Outcome failure, Func<PendingMessage>? call)
    {
        Type? type = Type.GetType(failure.ErrorType!, throwOnError: false);
        Exception exception = (type == typeof(UnmatchedCallException) && call is not null
            ? new UnmatchedCallException(call())
            : TryMake(type, failure.Text!))
            ?? new InvalidOperationException($"{failure.ErrorType!.Split(',')[0]}: {failure.Text}");
        return failure.StackTrace is null ? exception : ExceptionDispatchInfo.SetRemoteStackTrace(exception, failure.StackTrace);
    }

    public static string Shorten(string text) => text.Length <= LongestText ? text : text[..LongestText];

    /// <summary>A lone string is not always the message, so the result is checked.</summary>
    private static Exception? TryMake(Type? type, string message)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        try
        {
            object? made = type is not { IsAbstract: false } || !type.IsAssignableTo(typeof(Exception)) ? null
                : type.GetConstructor(Any, [typeof(string), typeof(Exception)])?.Invoke([message, null])
                    ?? type.GetConstructor(Any, [typeof(string)])?.Invoke([message]);
            return made is Exception exception && exception.Message == message ? exception : null;
        }
        catch (TargetInvocationException)
        {
            return null;
        }
    }
}
