using JoinGen;

namespace Classics;

/// <summary>
/// Moves money between accounts. A transfer has both or neither, so there is no lock order, and it happens whole or not at all.
/// </summary>
public sealed partial class Bank
{
    [Join(State = true, Key = nameof(id))] public partial void Account(int id, long balance);
    [Join] public partial ValueTask<bool> TransferAsync(int from, int to, long amount, CancellationToken cancellationToken = default);
    [Join] public partial ValueTask<long> BalanceAsync(int id, CancellationToken cancellationToken = default);

    [When("TransferAsync(from, to, amount) & using Account(from, source) & using Account(to, target)")]
    private bool Move(int from, int to, long amount, long source, long target)
    {
        if (source < amount)
        {
            return false;
        }

        Account(from, source - amount);
        Account(to, checked(target + amount));
        return true;
    }

    // No two atoms match one message, so the rule above would never serve this.
    [When("TransferAsync(id, id, _)")]
    private static bool Stay() => true;

    [When("BalanceAsync(id) & ?Account(id, balance)")]
    private static long Read(long balance) => balance;
}
