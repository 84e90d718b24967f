namespace JoinGen.Orleans.Tests;

public sealed class DeleteTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Theory]
    [InlineData("plain")]
    [InlineData("Not plain")]
    public async Task Nothing_is_left_in_any_partition_whichever_write_fails(string key)
    {
        for (int failing = 0; failing < 10; failing++)
        {
            JoinClient<Orders> orders = cluster.Client<Orders>(key);
            await Task.WhenAll(Enumerable.Range(0, 12).Select(id => orders.Placed(id, new string('x', 9_000)))).Soon();
            int writes = 0, fails = failing;
            cluster.Storage.BeforeWrite = cluster.Storage.AfterWrite = cluster.Reminders.BeforeChange =
                () => Interlocked.Increment(ref writes) == fails ? throw new IOException() : Task.CompletedTask;
            await orders.DeleteAsync().Soon();
            fails = -1;

            Assert.Empty(await orders.PendingAsync().Soon());
            Assert.Empty(cluster.Storage.Texts);
            Assert.Empty(cluster.Reminders.Grains);
        }
    }

    [Fact]
    public async Task A_running_rule_never_commits_a_waiting_caller_hears_of_it_and_the_next_call_starts_afresh()
    {
        JoinClient<Account> account = cluster.Client<Account>();
        var end = new TaskCompletionSource();
        cluster.World.Then = _ => end.Task;
        await account.WithId("1").Deposit(5).Soon();
        await cluster.World.Next();
        Task waiting = cluster.WhenWaiting();
        Task<int> withdrawal = account.WithId("2").Withdraw(1);
        await waiting;

        await account.DeleteAsync().Soon();
        end.SetResult();
        Assert.Contains("has been deleted", (await Assert.ThrowsAsync<SiteLostException>(() => withdrawal.Soon())).Message);
        Assert.Empty(cluster.Storage.Texts);

        await account.WithId("1").Deposit(7).Soon();
        Assert.Equal("Balance(7)", await account.SettledAsync());
    }

    [Fact]
    public async Task What_version_1_stored_under_another_key_goes_too()
    {
        StoredFormTests.Fixture(1).ToList().ForEach(state => cluster.Storage.Put($"desk/0/Front Desk/{state.Key}", state.Value));
        await cluster.Client<Desk>("Front Desk").DeleteAsync().Soon();

        Assert.Empty(cluster.Storage.Texts);
    }

    [Fact]
    public async Task A_client_with_another_number_of_partitions_deletes_nothing()
    {
        await cluster.Client<Orders>().Paid(1).Soon();

        await Assert.ThrowsAsync<InvalidOperationException>(() => cluster.Client<OrdersInEight>().DeleteAsync().Soon());
        Assert.Equal("Paid(1)", await cluster.Client<Orders>().TextAsync());
    }

    [Fact]
    public async Task A_channel_keeps_its_name_and_the_operation_stays_reachable()
    {
        JoinClient<Namesake> namesake = cluster.Client<Namesake>();
        await namesake.DeleteAsync().Soon();
        await namesake.WithId("1").Soon();
        await namesake.OnCommit().Soon();
        Assert.Equal("DeleteAsync() WithId(\"1\") OnCommit(1)", await namesake.TextAsync());

        await JoinClients.DeleteAsync(namesake).Soon();
        Assert.Equal("", await namesake.TextAsync());
    }
}
