using JoinGen;

namespace Classics;

/// <summary>Puts the recipes to work together.</summary>
public static class RecipeDemos
{
    public static async Task<(bool IsCorrect, string Summary)> BankAsync()
    {
        const int Accounts = 10;
        const long Opening = 100;
        int loads = 0;
        var bank = new Bank();
        var directory = new LoadingCache<int, int>(OpenAsync, TimeSpan.FromMinutes(5));
        var tellers = new Throttle<int>(slots: 4, async move =>
            await bank.TransferAsync(await directory.GetAsync(move % Accounts), await directory.GetAsync(move * 7 % Accounts), move % 30));

        for (int move = 0; move < Demos.Rounds; move++)
        {
            tellers.Post(move);
        }

        await Joins.Of(tellers).DrainAsync();
        await Joins.Of(directory).CloseAsync();
        long total = (await Joins.Of(bank).CloseAsync()).Sum(account => (long)account.Arguments[1]!);
        return (loads == Accounts && total == Accounts * Opening,
            $"{Demos.Rounds:N0} transfers among {loads} accounts, each opened once, left {total:N0} in all");

        async ValueTask<int> OpenAsync(int id, CancellationToken cancellationToken)
        {
            await Task.Yield();
            Interlocked.Increment(ref loads);
            bank.Account(id, Opening);
            return id;
        }
    }

    public static async Task<(bool IsCorrect, string Summary)> MailerAsync()
    {
        const int Letters = 20;
        var limiter = new RateLimiter(permits: 10, TimeSpan.FromMilliseconds(2));
        var outcomes = new BoundedBuffer<bool>(Letters);
        int[] attempts = new int[Letters];
        var mailer = new Retrier<int>(SendAsync, _ => outcomes.PutAsync(false).AsTask(), attempts: 3, TimeSpan.FromMilliseconds(1));
        for (int letter = 0; letter < Letters; letter++)
        {
            mailer.Post(letter);
        }

        int sent = 0;
        for (int letter = 0; letter < Letters; letter++)
        {
            sent += await outcomes.TakeAsync() ? 1 : 0;
        }

        return (sent == 15 && attempts.Sum() == 45, $"{sent} of {Letters} letters went out, in {attempts.Sum()} attempts");

        // Every fourth letter would need one attempt more than it gets.
        async Task<bool> SendAsync(int letter)
        {
            await limiter.WaitAsync();
            bool isSent = ++attempts[letter] > letter % 4;
            if (isSent)
            {
                await outcomes.PutAsync(true);
            }

            return isSent;
        }
    }

    public static async Task<(bool IsCorrect, string Summary)> MarketAsync()
    {
        var ticker = new RecentItems<int>(capacity: 2);
        var book = new OrderBook((_, seller) => ticker.Put(seller));
        int[] asks = [12, 10, 13, 11];
        foreach ((int seller, int price) in asks.Index())
        {
            book.Ask(price, seller);
        }

        for (int buyer = 0; buyer < asks.Length; buyer++)
        {
            book.Bid(price: 12, buyer);
        }

        int[] last = [asks[await ticker.TakeAsync()], asks[await ticker.TakeAsync()]];
        return (last is [11, 12], $"the cheapest offers sold first, and the ticker kept the last two: {string.Join(" and ", last)}");
    }
}
