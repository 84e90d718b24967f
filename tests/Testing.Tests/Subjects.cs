namespace JoinGen.Testing.Tests;

internal sealed partial class Queue
{
    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(CancellationToken cancellationToken = default);
    [Join] public partial Task<int> TakeTask();
    [Join] public partial int TakeBlocking();

    [When("Put(item) & Take()"), When("Put(item) & TakeTask()"), When("Put(item) & TakeBlocking()")]
    private int Pass(int item) => item;

    public override string ToString() => string.Join(" ", Joins.Of(this).Pending().Select(message => message.Arguments is [var item] ? item : "?"));
}

internal sealed partial class Table
{
    public Table(int seats) => Enumerable.Range(0, seats).ToList().ForEach(Fork);

    [Join] public partial void Fork(int place);
    [Join] public partial ValueTask Take(int place);
    [Join] public partial ValueTask TakeBoth(int left, int right);

    [When("Take(place) & Fork(place)")] private void One() { }
    [When("TakeBoth(left, right) & Fork(left) & Fork(right)")] private void Both() { }
}

internal sealed partial class Account
{
    public Account(int balance) => Balance(balance);

    [Join] public partial int Read();
    [Join] public partial ValueTask Withdraw(int amount);
    [Join] public partial ValueTask<bool> TryWithdraw(int amount);
    [Join(State = true)] private partial void Balance(int balance);

    [When("Balance(balance) & Read()")]
    private int OnRead(int balance)
    {
        Balance(balance);
        return balance;
    }

    [When("Balance(balance) & Withdraw(amount)")]
    private void OnWithdraw(int balance, int amount) => Balance(balance - amount);

    [When("Balance(balance) & TryWithdraw(amount)")]
    private async Task<bool> OnTryWithdraw(int balance, int amount)
    {
        await Task.Yield();
        Balance(balance >= amount ? balance - amount : balance);
        return balance >= amount;
    }
}

internal sealed partial class Shop(Action<string> log)
{
    [Join] public partial void Placed(int id);
    [Join] public partial void Paid(int id);

    [When("Placed(id) & Paid(id)")] private void Ship() => log("shipped");
    [When("Placed(_) after 15m")] private void Expire() => log("expired");
}

internal static class Spawning
{
    public static Task All(this Scenario scenario, int count, Func<int, Task> work) => Task.WhenAll(Enumerable.Range(0, count).Select(i => scenario.Spawn(() => work(i))));

    public static Task Do(this Scenario scenario, Action work) => scenario.Spawn(() =>
    {
        work();
        return Task.CompletedTask;
    });

    public static string[] CompleteOutcomes(this Exploration result)
    {
        result.ThrowIfFailed();
        Assert.True(result.IsComplete, result.ToString());
        return [.. result.Outcomes];
    }
}
