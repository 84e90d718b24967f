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
        return (loads == Accounts && total == Accounts * Opening, $"{Demos.Rounds:N0} transfers among {loads} accounts, each opened once, left {total:N0} in all");

        async ValueTask<int> OpenAsync(int id, CancellationToken cancellationToken)
        {
            await Task.Yield();
            Interlocked.Increment(ref loads);
            bank.Account(id, Opening);
            return id;
        }
    }
}
