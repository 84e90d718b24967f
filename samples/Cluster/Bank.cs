using JoinGen.Orleans;
using Orleans;

namespace Cluster;

/// <summary>
/// Makes transfers between accounts, sends each request twice as an impatient browser would, and keeps its own books from the replies.
/// </summary>
internal sealed class Bank(IGrainFactory grains, int transfers)
{
    public const int Accounts = 50;

    private const int Callers = 32;

    private readonly JoinClient<Account>[] accounts =
        [.. Enumerable.Range(0, Accounts).Select(number => grains.GetJoinClient<Account>($"{number}"))];
    private readonly long[] balances = [.. Enumerable.Repeat(Account.Opening, Accounts)];
    private readonly int[] deposits = new int[Accounts];
    private int answered;
    private int disagreements;

    public Task RunAsync(Action atTwoThirds, CancellationToken cancellationToken) =>
        Parallel.ForAsync(0, transfers, new ParallelOptions
        {
            MaxDegreeOfParallelism = Callers,
            CancellationToken = cancellationToken,
        }, async (id, token) =>
        {
            await TransferAsync(id, token);
            if (Interlocked.Increment(ref answered) == transfers * 2 / 3)
            {
                atTwoThirds();
            }
        });

    /// <summary>Waits until every deposit has arrived, and compares the accounts with the books.</summary>
    public async Task<(bool IsCorrect, string Summary)> AuditAsync(CancellationToken cancellationToken)
    {
        foreach (JoinClient<Account> account in accounts)
        {
            while ((await account.PendingAsync(cancellationToken: cancellationToken)).Any(message => message.Recipient is not null))
            {
                await Task.Delay(100, cancellationToken);
            }
        }

        Statement[] statements = await Task.WhenAll(accounts.Select(account => account.ReadAsync(cancellationToken)));
        int lost = statements.Select((statement, i) => Math.Max(0, deposits[i] - statement.Deposits)).Sum();
        int repeated = statements.Select((statement, i) => Math.Max(0, statement.Deposits - deposits[i])).Sum() + disagreements;
        long total = statements.Sum(statement => statement.Balance);
        bool isCorrect = lost + repeated == 0 && statements.Select(statement => statement.Balance).SequenceEqual(balances);
        return (isCorrect, $"{answered} transfers, {lost} lost, {repeated} repeated, {total} of {Accounts * Account.Opening} in the bank");
    }

    private async Task TransferAsync(int id, CancellationToken cancellationToken)
    {
        var random = new Random(id);
        int from = random.Next(Accounts);
        int to = random.Next(Accounts);
        long amount = random.Next(1, 200);
        Task<bool> SendAsync() => accounts[from].WithId($"transfer-{id}").TransferAsync(accounts[to].Key, amount, cancellationToken);

        // Half of the repeats race with the first request, and the others follow its answer.
        bool[] replies = id % 2 == 0 ? await Task.WhenAll(SendAsync(), SendAsync()) : [await SendAsync(), await SendAsync()];
        Interlocked.Add(ref disagreements, replies[0] == replies[1] ? 0 : 1);
        if (replies[0])
        {
            Interlocked.Add(ref balances[from], -amount);
            Interlocked.Add(ref balances[to], amount);
            Interlocked.Increment(ref deposits[to]);
        }
    }
}
