namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class UnmatchedCallTests
{
    [Fact]
    public void The_exception_names_the_channel_and_the_arguments()
    {
        var shop = new Shop();
        UnmatchedCallException exception = Assert.Throws<UnmatchedCallException>(() => shop.Price("tea", 0));
        Assert.Contains("Price(\"tea\", 0)", exception.Message, StringComparison.Ordinal);
        Assert.Equal("Price", exception.Call.Channel);
        Assert.Equal(["tea", 0], exception.Call.Arguments);
        Assert.Equal(6, shop.Price("tea", 2));
    }

    [Fact]
    public async Task An_awaitable_call_that_fits_no_atom_returns_a_faulted_task()
    {
        var shop = new Shop();
        Task call = shop.Buy(-1).AsTask();
        Assert.True(call.IsFaulted);
        await Assert.ThrowsAsync<UnmatchedCallException>(call.Soon);
        Assert.Empty(shop.Pending());
    }

    [Fact]
    public async Task A_call_that_fails_only_the_guard_of_a_longer_rule_waits()
    {
        var shop = new Shop();
        shop.Stock(1);
        Task call = shop.Buy(5).Soon();
        Assert.Equal(["Buy(5)", "Stock(1)"], shop.Pending());
        shop.Stock(5);
        await call;
        Assert.Equal(["Stock(1)"], shop.Pending());
    }

    [Fact]
    public async Task A_call_on_a_channel_in_no_rule_fails() => await Assert.ThrowsAsync<UnmatchedCallException>(new Shop().Haggle().Soon);

    [Fact]
    public async Task An_unmatched_one_way_message_stays_pending()
    {
        var shop = new Shop();
        shop.Stock(-1);
        shop.Ring(1);
        shop.Ring(2);
        shop.Wave();
        await shop.Idle();
        Assert.Equal(["Ring(2)", "Stock(-1)", "Wave()"], shop.Pending());
    }

    private sealed partial class Shop
    {
        [Join] public partial int Price(string item, int count);
        [Join] public partial ValueTask Buy(int count);
        [Join] public partial Task Haggle();
        [Join] public partial void Stock(int count);
        [Join] public partial void Ring(int times);
        [Join] public partial void Wave();

        [When("Price(item, count) when count > 0")]
        private int Quote(string item, int count) => item.Length * count;

        [When("Buy(> 0 and wanted) & Stock(> 0 and there) when wanted <= there")]
        [When("Ring(1)")]
        private void Serve()
        {
        }
    }
}
