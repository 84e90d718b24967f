using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

/// <summary>A wallet holds 100.25, and then its class changes. The client of the first build calls them all.</summary>
public sealed class ChangeTests : IAsyncLifetime, IDisposable
{
    private readonly FakeCluster cluster = new();
    private JoinClient<Wallet> wallet;

    public async Task InitializeAsync()
    {
        wallet = cluster.Client<Wallet>();
        await wallet.Deposit(100.25m).Soon();
        await wallet.SettledAsync();
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_new_optional_parameter_takes_its_default_and_an_older_build_then_names_what_it_cannot_read()
    {
        Deploy<WalletWithDefaults>();
        Assert.Equal("100.25 EUR", await wallet.Read().Soon());
        Deploy<Wallet>();
        Assert.Equal("100.25", await wallet.Read().Soon());

        Deploy<WalletWithDefaults>();
        await wallet.Deposit(5).Soon();
        Assert.Equal("105.25 EUR Friday", await wallet.Read().Soon());
        Deploy<Wallet>();
        await AssertNeedsAsync("Balance/2");
        Deploy<WalletWithDefaults>();
        Assert.Equal("105.25 EUR Friday", await wallet.Read().Soon());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task State_that_cannot_be_read_is_not_replaced_and_a_rollback_finds_everything(bool isRenamed)
    {
        Action deploy = isRenamed ? Deploy<WalletRenamed> : Deploy<WalletRetyped>;
        for (int activation = 0; activation < 2; activation++)
        {
            deploy();
            await wallet.Deposit(5).Soon();
            await AssertNeedsAsync("Balance/1");
            Assert.Equal("pong", await wallet.Ping().Soon());
        }

        Deploy<Wallet>();
        Assert.Equal("110.25", await wallet.Read().Soon());
    }

    [Fact]
    public async Task A_class_can_say_how_to_read_its_former_channels_in_the_store_and_from_old_clients()
    {
        Deploy<WalletRenamed>();
        await wallet.Deposit(1).Soon();
        Deploy<WalletConverted>();
        await wallet.Deposit(4).Soon();
        Assert.Equal("105 and 25", await wallet.Read().Soon());

        Deploy<WalletConverted>();
        Assert.Equal("Cents(25) Euros(105)", await wallet.TextAsync());
        Deploy<Wallet>();
        await AssertNeedsAsync("/1");
    }

    [Fact]
    public async Task A_property_that_the_new_type_lacks_is_ignored_and_logged_unless_the_class_can_read_it()
    {
        Deploy<WalletOfWorth>();
        Assert.Equal("0", await wallet.Read().Soon());
        Assert.Contains("'Amount'", Assert.Single(cluster.Log));

        Deploy<WalletOfConvertedWorth>();
        Assert.Equal("100.25", await wallet.Read().Soon());
    }

    [Fact]
    public async Task A_call_moves_its_object_to_a_silo_that_has_its_channel_or_can_read_its_state()
    {
        List<string> wanted = [];
        Action arrive = Deploy<WalletConverted>;
        cluster.TryMove = (name, channel) =>
        {
            wanted.Add($"{name} {channel}");
            cluster.Pool(arrive);
            return true;
        };
        await cluster.Grains.GetJoinClient<WalletConverted>("a").Credit(5).Soon();
        Deploy<Wallet>();

        Assert.Equal("105 and 25", await wallet.Read().Soon());
        Assert.Equal(["wallet Credit/1", "wallet Euros/1"], wanted.Select(want => want.Replace("Cents", "Euros")).Distinct());
    }

    [Fact]
    public void A_converter_that_cannot_send_is_refused_at_start_up() =>
        Assert.Contains("BadConverter.Convert is marked", Assert.Throws<OrleansConfigurationException>(() => cluster.Client<BadConverter>()).Message);

    [Fact]
    public async Task Another_PartitionBy_is_refused_and_a_renamed_parameter_is_not()
    {
        JoinClient<SalesById> byId = cluster.Client<SalesById>();
        await byId.Sold(1, 1).Soon();
        await AssertRefusedAsync(cluster.Grains.GetJoinClient<SalesByShop>("a").Sold(1, 2));

        Deploy<SalesByShop>();
        for (int shop = 0; shop < 8; shop++)
        {
            await AssertRefusedAsync(cluster.Client<SalesByShop>().Sold(shop, shop));
        }

        Deploy<SalesByRenamedId>();
        Assert.Equal("Sold(1,1)", await byId.TextAsync());
    }

    [Fact]
    public async Task Version_1_shows_by_its_messages_that_it_had_another_PartitionBy()
    {
        cluster.Storage.Put(
            $"sales/{PartitionAddress.PartitionOf(1, 4)}/a/head",
            """{"version":1,"swept":0,"first":0,"next":0,"records":{"layout":{"partitions":4,"started":[]},"m1":["Sold/2","2027-01-01T00:00:00Z",[1,2]]}}""");

        await AssertRefusedAsync(cluster.Client<SalesByShop>().PendingAsync());
    }

    private static async Task AssertRefusedAsync(Task call) =>
        Assert.Contains("set PartitionBy back", (await Assert.ThrowsAsync<InvalidOperationException>(() => call.Soon())).Message);

    private async Task AssertNeedsAsync(string state) =>
        Assert.Contains($"{state}, which this build cannot read", (await Assert.ThrowsAsync<InvalidOperationException>(() => wallet.Read().Soon())).Message);

    private void Deploy<T>()
        where T : class, IDurable
    {
        cluster.Client<T>();
        cluster.Crash();
    }
}
