namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Counts what the model saw happen, so that a run of dull classes cannot pass for agreement.</summary>
internal sealed class Coverage
{
    public const string Firing = "firing";
    public const string Withdrawal = "withdrawal";
    public const string NullKey = "join on null";
    public const string CompositeKey = "join on several values";
    public const string RepeatedChannel = "repeated channel";
    public const string Guard = "guard";
    public const string NamedReply = "named reply";
    public const string SimpleStateRule = "simple rule on state";

    private readonly SortedDictionary<string, int> counts = new(StringComparer.Ordinal);

    public int this[string what] => counts.GetValueOrDefault(what);

    public static string Atoms(int count) => $"{count} atoms";

    public static string BetweenRules(int row) => $"row {row} between rules";

    public static string WithinRule(int row) => $"row {row} within a rule";

    public void Add(string what) => counts[what] = this[what] + 1;

    /// <summary>Counts a firing, and the rows at which it beat each rule's next best match.</summary>
    public void AddFiring(Match[] bestFirst)
    {
        Match best = bestFirst[0];
        Rule rule = best.Rule;
        string[] keys = [.. best.Rank.SharedVariables];
        (string What, bool Happened)[] features =
        [
            (Firing, true),
            (Atoms(rule.Atoms.Length), true),
            (NullKey, keys.Any(key => best.Fit.Variables[key] is null)),
            (CompositeKey, keys.Length > 1),
            (RepeatedChannel, rule.Atoms.DistinctBy(atom => atom.Channel).Count() < rule.Atoms.Length),
            (Guard, rule.Guard is not null),
            (NamedReply, rule.Atoms.Any(atom => atom.ReplyName is not null)),
            (SimpleStateRule, !rule.Logs && rule.Atoms.Any(atom => atom.Channel.Kind == ChannelKind.State)),
        ];
        IEnumerable<string> contests = bestFirst.Skip(1).DistinctBy(rival => rival.Declared)
            .Select(rival => rival.Declared == best.Declared ? WithinRule(best.Against(rival).Row) : BetweenRules(best.Against(rival).Row));
        foreach (string what in features.Where(feature => feature.Happened).Select(feature => feature.What).Union(contests))
        {
            Add(what);
        }
    }

    public override string ToString() => string.Join(", ", counts.Select(count => $"{count.Key}: {count.Value}"));
}
