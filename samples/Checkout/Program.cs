using Shop;

const int FewOrders = 10;
const int MostOrders = 5_000_000;

int orders = 100_000;
if (args.Length > 1 || (args is [string count] && !(int.TryParse(count, out orders) && orders is >= 1 and <= MostOrders)))
{
    Console.Error.WriteLine($"Expected a number of orders from 1 to {MostOrders}, but got \"{string.Join(' ', args)}\".");
    Console.Error.WriteLine("Usage: Checkout [ORDERS]");
    return 2;
}

Report few = await Simulation.RunAsync(FewOrders);
Console.WriteLine($"{FewOrders} orders, as {few.Messages} shuffled messages from {Simulation.Senders} tasks:");
foreach (Outcome outcome in few.Outcomes)
{
    Console.WriteLine($"  {outcome}");
}

Report many = await Simulation.RunAsync(orders);
Console.WriteLine();
Console.WriteLine($"{orders:N0} more, the same way:");
Console.WriteLine(
    $"  {many.Count(Fate.Shipped):N0} shipped, {many.Count(Fate.Rejected):N0} rejected, {many.Count(Fate.Expired):N0} expired");
Console.WriteLine($"  {many.Count(Fate.Restocked):N0} reservations restocked, {many.Count(Fate.Refunded):N0} late payments refunded");
Console.WriteLine(
    $"  {many.Messages:N0} messages in {many.Elapsed.TotalMilliseconds:N0} ms: {many.Messages / many.Elapsed.TotalSeconds:N0} a second");
#if DEBUG
Console.WriteLine("  (a debug build: add -c Release for the real rate)");
#endif

if (!few.IsCorrect || !many.IsCorrect)
{
    Console.Error.WriteLine("Wrong: a message was lost, left over, handled twice, or joined with another order's.");
    return 1;
}

Console.WriteLine();
Console.WriteLine("Every order, payment and reservation is accounted for.");
return 0;
