using JoinGen.Orleans.Wire;
using Microsoft.Extensions.Logging;

namespace JoinGen.Orleans.Running;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Warning, "{Site} keeps {Count} stored messages of {Channel} that it cannot use: {Problem}")]
    public static partial void Kept(this ILogger logger, PartitionAddress site, int count, string channel, string problem);

    [LoggerMessage(2, LogLevel.Error, "The rule {Rule} of {Site} failed. It keeps its messages, and runs again in {Pause}.")]
    public static partial void WillRunAgain(this ILogger logger, string rule, PartitionAddress site, TimeSpan pause, Exception exception);

    [LoggerMessage(3, LogLevel.Warning, "The rule {Rule} of {Site}, or its pattern, failed.")]
    public static partial void RuleFailed(this ILogger logger, string rule, PartitionAddress site, Exception exception);

    [LoggerMessage(4, LogLevel.Warning, "{Site} cannot write to its store, and will try again.")]
    public static partial void CannotWrite(this ILogger logger, PartitionAddress site, Exception exception);

    [LoggerMessage(5, LogLevel.Error, "OnError, a closing token's callback or Dispose of {Site} threw.")]
    public static partial void CallbackThrew(this ILogger logger, PartitionAddress site, Exception exception);

    [LoggerMessage(6, LogLevel.Warning, "{Site} ignores a property in its messages of {Channel}, since this build lacks it: {Detail}")]
    public static partial void IgnoresProperty(this ILogger logger, PartitionAddress site, string channel, string detail);

    [LoggerMessage(7, LogLevel.Error, "The rule {Rule} of {Site} has failed {Attempts} times. Its messages are set aside.")]
    public static partial void SetAside(this ILogger logger, string rule, PartitionAddress site, int attempts, Exception exception);

    [LoggerMessage(8, LogLevel.Warning, "{Site} cannot deliver a call of {Channel} to {Recipient} yet, and will try again: {Problem}")]
    public static partial void CannotDeliver(
        this ILogger logger,
        PartitionAddress site,
        string channel,
        PartitionAddress recipient,
        string problem);
}
