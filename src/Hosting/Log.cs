using Microsoft.Extensions.Logging;

namespace JoinGen.Hosting;

internal static partial class Log
{
    private const int MostMessagesShown = 100;

    public static void Failure(this ILogger logger, RuleFailure failure, bool showsArguments) =>
        logger.RuleFailed(failure.Rule.Table.ClassName, failure.Rule.Name, Describe(failure.Messages, showsArguments), failure.Exception);

    /// <summary>The first of the messages, or only how many each channel has.</summary>
    public static string Describe(IReadOnlyList<PendingMessage> messages, bool showsArguments) => showsArguments
        ? string.Join(", ", messages.Take(MostMessagesShown)) + (messages.Count > MostMessagesShown ? ", ..." : "")
        : string.Join(", ", messages.CountBy(message => message.Channel).Select(channel => $"{channel.Value} of {channel.Key}"));

    [LoggerMessage(2, LogLevel.Warning,
        "{Class} does not use the host's JoinOptions. "
        + "So a failure that no caller hears of faults it, the others are not logged, and it has neither "
        + "the container's clock nor scoped services. Give its constructor a JoinOptions parameter, and keep it in a field.")]
    public static partial void HasNoOptions(this ILogger logger, string @class);

    [LoggerMessage(3, LogLevel.Critical, "{Class} has faulted in its rule {Rule}, and matches nothing more. {Consequence}")]
    public static partial void Faulted(this ILogger logger, string @class, string rule, string consequence);

    [LoggerMessage(4, LogLevel.Warning, "{Class} has stopped with {Count} messages left: {Messages}")]
    public static partial void Left(this ILogger logger, string @class, int count, string messages);

    [LoggerMessage(
        5,
        LogLevel.Error,
        "{Class} still has rules running at the end of the shutdown timeout. Their messages are not among those that are left.")]
    public static partial void StillRunning(this ILogger logger, string @class);

    [LoggerMessage(6, LogLevel.Error, "OnLeft of {Class} has failed, or has not ended within the shutdown timeout.")]
    public static partial void OnLeftFailed(this ILogger logger, string @class, Exception exception);

    [LoggerMessage(1, LogLevel.Error, "The rule {Class}.{Rule} failed. It had: {Messages}")]
    private static partial void RuleFailed(this ILogger logger, string @class, string rule, string messages, Exception exception);
}
