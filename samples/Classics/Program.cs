using Classics;

OrderedDictionary<string, Func<Task<(bool IsCorrect, string Summary)>>> demos = new()
{
    ["philosophers"] = Demos.PhilosophersAsync,
    ["buffer"] = Demos.BufferAsync,
    ["lock"] = Demos.LockAsync,
    ["cell"] = Demos.CellAsync,
    ["multimethod"] = Demos.MultimethodAsync,
    ["santa"] = Demos.SantaAsync,
    ["barrier"] = Demos.BarrierAsync,
    ["batcher"] = Demos.BatcherAsync,
    ["debouncer"] = Demos.DebouncerAsync,
    ["tuples"] = Demos.TupleSpaceAsync,
    ["bank"] = RecipeDemos.BankAsync,
    ["mailer"] = RecipeDemos.MailerAsync,
    ["market"] = RecipeDemos.MarketAsync,
    ["forks"] = OpenDemos.ForksAsync,
    ["generators"] = OpenDemos.GeneratorsAsync,
    ["evaluator"] = OpenDemos.EvaluatorAsync,
    ["atomic"] = OpenDemos.AtomicAsync,
};

if (args.FirstOrDefault(name => !demos.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no classic named \"{unknown}\".");
    Console.Error.WriteLine($"Usage: Classics [{string.Join(" | ", demos.Keys)}]...");
    return 2;
}

bool allCorrect = true;
foreach (string name in args is [] ? [.. demos.Keys] : args)
{
    (bool isCorrect, string summary) = await demos[name]().WaitAsync(TimeSpan.FromMinutes(1));
    Console.WriteLine($"{(isCorrect ? "ok" : "WRONG"),-6}{name,-14}{summary}");
    allCorrect &= isCorrect;
}

return allCorrect ? 0 : 1;
