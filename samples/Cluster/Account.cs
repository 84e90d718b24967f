using JoinGen;
using JoinGen.Orleans;
using Orleans;

namespace Cluster;

/// <summary>What an account holds, and how many deposits it has had.</summary>
public sealed record Statement(long Balance, int Deposits);

/// <summary>A bank account. A transfer lowers its balance and sends the deposit in one commit, so money is neither lost nor made.</summary>
[Durable(Name = "account", MaxAttempts = 5)]
public sealed partial class Account
{
    public const long Opening = 1_000;

    private readonly IGrainFactory grains;

    public Account(IGrainFactory grains)
    {
        this.grains = grains;
        Holds(Opening, deposits: 0);
    }

    /// <summary>Returns false if the account has too little.</summary>
    [Join] public partial Task<bool> TransferAsync(string to, long amount);
    [Join] public partial void Deposit(long amount);
    [Join] public partial Task<Statement> ReadAsync();
    [Join(State = true)] private partial void Holds(long balance, int deposits);

    [When("TransferAsync(to, > 0 and amount) & Holds(balance, deposits)")]
    private async Task<bool> Pay(string to, long amount, long balance, int deposits)
    {
        bool isCovered = amount <= balance;
        if (isCovered)
        {
            await grains.GetJoinClient<Account>(to).OnCommit().Deposit(amount);
        }

        Holds(isCovered ? balance - amount : balance, deposits);
        return isCovered;
    }

    [When("TransferAsync(_, <= 0 and amount)")]
    private static bool Refuse(long amount) =>
        throw new ArgumentOutOfRangeException(nameof(amount), amount, "A transfer needs an amount above zero.");

    [When("Deposit(amount) & Holds(balance, deposits)")]
    private void Credit(long amount, long balance, int deposits) => Holds(balance + amount, deposits + 1);

    [When("ReadAsync() & ?Holds(balance, deposits)")]
    private static Statement Tell(long balance, int deposits) => new(balance, deposits);
}
