using JoinGen;

namespace Classics;

/// <summary>Matches orders of one lot each: the best price first, and of those the oldest.</summary>
public sealed partial class OrderBook(Action<int, int> trade)
{
    [Join] public partial void Bid(long price, int buyer);
    [Join] public partial void Ask(long price, int seller);

    [When("Bid(bid, buyer) & Ask(ask, seller) when bid >= ask orderby bid descending, ask", Inline = true)]
    private void Trade(int buyer, int seller) => trade(buyer, seller);
}
