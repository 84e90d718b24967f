using System.Diagnostics;
using JoinGen.CompilerServices;

namespace JoinGen.Orleans.Wire;

/// <summary>A message's trace travels, and is stored, as the W3C id of the span in which it was sent.</summary>
internal static class Traces
{
    public static string? Current => Activity.Current is { IdFormat: ActivityIdFormat.W3C } span ? span.Id : null;

    /// <summary>Null unless this silo traces its rules. An id is checked here, since it is then stored inside JSON as it is.</summary>
    public static string? ToStore(string? id) => Tracing.Source.HasListeners() && IsValid(id) ? id : null;

    public static bool IsValid(string? id) =>
        id is not null
        && ActivityContext.TryParse(id, null, out _)
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');

    /// <summary>The origin of a message that has waited so long.</summary>
    public static MessageOrigin OriginOf(string? id, TimeSpan waited) => new(
        ActivityContext.TryParse(id, null, isRemote: true, out ActivityContext sender) ? sender : default,
        Stopwatch.GetTimestamp() - (long)(waited.TotalSeconds * Stopwatch.Frequency));
}
