using System.Diagnostics;
using System.Globalization;
using Cluster;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Shop;
using StackExchange.Redis;

const int Orders = 5000;
const int Transfers = 5000;

if (args is [SiloProcess.Command, string storePort])
{
    await SiloProcess.ServeAsync(int.Parse(storePort, CultureInfo.InvariantCulture));
    return 0;
}

if (args is not [])
{
    Console.Error.WriteLine("Cluster takes no arguments.");
    return 2;
}

var clock = Stopwatch.StartNew();
using var timeLimit = new CancellationTokenSource(TimeSpan.FromSeconds(150));
using var store = new Store();
using SiloProcess survivor = new(store.Port);
using SiloProcess victim = new(store.Port);
var shop = new RecordingShop(await ConnectionMultiplexer.ConnectAsync(LoopbackCluster.Redis(store.Port)));
Trade? trade = null;
bool isCorrect = false;
try
{
    await Task.WhenAll(survivor.WhenReadyAsync(timeLimit.Token), victim.WhenReadyAsync(timeLimit.Token));
    Say($"The store is on port {store.Port}, and the silos are processes {survivor.Id} and {victim.Id}.");

    IHost client = LoopbackCluster.NewHost().UseOrleansClient(client => client.UseStore(store.Port)).Build();
    await client.StartAsync(timeLimit.Token);
    IGrainFactory grains = client.Services.GetRequiredService<IGrainFactory>();
    JoinClient<Checkout> checkout = grains.GetJoinClient<Checkout>("shop");

    Say($"Sending the three messages of {Orders} orders, shuffled, from {Trade.Callers} callers.");
    Say($"Beside that, making {Transfers} transfers between {Bank.Accounts} accounts, with each request sent twice.");
    trade = new Trade(checkout, Orders);
    var bank = new Bank(grains, Transfers);

    // Whichever is first to reach two thirds kills the silo, so both are under load.
    var kill = new Lazy<bool>(() =>
    {
        victim.Kill();
        Say($"Killed process {victim.Id}, with at least a third of the work still to come.");
        return true;
    });
    await Task.WhenAll(trade.RunAsync(() => _ = kill.Value, timeLimit.Token), bank.RunAsync(() => _ = kill.Value, timeLimit.Token));

    // A message stays in the store until its rule has ended.
    Say("All are acknowledged.");
    while (await checkout.PendingAsync(most: 1, timeLimit.Token) is not [])
    {
        await Task.Delay(100, timeLimit.Token);
    }

    (isCorrect, string audit) = await bank.AuditAsync(timeLimit.Token);
    Console.WriteLine(audit);
}
catch (Exception exception) when (exception is OperationCanceledException or SiteLostException)
{
    Say($"Stopped early: {(timeLimit.IsCancellationRequested ? "the time is up." : exception.Message)}");
}

// A rule that was killed after its effect and before its commit has run twice.
Dictionary<string, int> results = await shop.CountAsync();
int[] counts = [.. (trade?.Expected ?? []).Select(result => results.GetValueOrDefault(result))];
int lost = counts.Count(count => count == 0);
Console.WriteLine($"{counts.Length} orders, {lost} lost, {counts.Count(count => count > 1)} repeated");
return isCorrect && lost == 0 && results.Count == counts.Length ? 0 : 1;

void Say(string news) => Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{clock.Elapsed.TotalSeconds,5:F1} s  {news}"));
