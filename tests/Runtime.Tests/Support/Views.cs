namespace JoinGen.Runtime.Tests.Support;

internal static class Views
{
    /// <summary>The messages as text, sorted, since channels that share no rule have no order between them.</summary>
    public static string[] Texts(this IEnumerable<PendingMessage> messages) => [.. messages.Select(message => message.ToString()).Order(StringComparer.Ordinal)];

    public static string[] Pending(this object join) => Joins.Of(join).Pending().Texts();

    public static Task Idle(this object join) => Joins.Of(join).WhenIdleAsync().Soon();

    public static async Task<string[]> Close(this object join) => (await Joins.Of(join).CloseAsync().Soon()).Texts();
}
