using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Tests;

internal static class Stored
{
    public static async Task<string> TextAsync<T>(this JoinClient<T> client)
        where T : class, IDurable => string.Join(' ', (await client.PendingAsync().Soon()).Select(message => $"{message}{(message.Rule is null ? "" : " in " + message.Rule)}"));

    /// <summary>Asks until the stored messages are as wanted: a rule's commit has no event of its own.</summary>
    public static async Task<IReadOnlyList<StoredMessage>> WhenAsync<T>(this JoinClient<T> client, Func<IReadOnlyList<StoredMessage>, bool> isWanted)
        where T : class, IDurable
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (true)
        {
            await Task.Yield();
            if (await client.PendingAsync(cancellationToken: patience.Token) is var messages && isWanted(messages))
            {
                return messages;
            }
        }
    }

    public static async Task<string> SettledAsync<T>(this JoinClient<T> client)
        where T : class, IDurable => string.Join(' ', await client.WhenAsync(messages => messages.All(message => message.Rule is null)));
}
