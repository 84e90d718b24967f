namespace JoinGen.Samples.Tests;

/// <summary>Turns a hang into a failure.</summary>
internal static class Patience
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(1);

    public static Task Soon(this Task task) => task.WaitAsync(Limit);

    public static Task<T> Soon<T>(this Task<T> task) => task.WaitAsync(Limit);

    public static Task Soon(this ValueTask task) => task.AsTask().Soon();

    public static Task<T> Soon<T>(this ValueTask<T> task) => task.AsTask().Soon();

    /// <summary>The pending messages once no rule is left to run, in ordinal order.</summary>
    public static async Task<string[]> SettledAsync(object instance)
    {
        await Joins.Of(instance).WhenIdleAsync().Soon();
        return [.. Joins.Of(instance).Pending().Select(message => message.ToString()).Order(StringComparer.Ordinal)];
    }
}
