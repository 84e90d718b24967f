using JoinGen.Model;

namespace JoinGen.Generator;

// What spares a search the combinations that cannot fit, or cannot win.
internal sealed partial class SearchEmitter
{
    private readonly HashSet<Conjunct> tested = [];

    /// <summary>Whether the rule's matches must be compared by its <c>orderby</c> before the first of them meets those of other rules.</summary>
    private bool HasHeat => fire is null && Rule.Model.Order.Count > 0 && !search.FindsBestFirst;

    private string Leaders => $"_first{search.Number}";

    /// <summary>The single atoms that have their messages before a step.</summary>
    private HashSet<AtomPlan> BoundBefore(int position) =>
    [
        .. search.Steps.Take(position).Where(step => step.Kind is StepKind.Scan or StepKind.State).Select(step => step.Atom),
        .. search is { Seed: Seed.Arrival or Seed.Slot, Start: { } start } ? [start] : Array.Empty<AtomPlan>(),
    ];

    /// <summary>
    /// Tests the parts of the guard whose variables have just become known, and returns the condition for going on. Only parts that
    /// can neither throw nor be observed move, so none can fail for want of those to its left.
    /// </summary>
    private string? TestEarly(int position)
    {
        HashSet<AtomPlan> bound = BoundBefore(position);
        Step? loop = position > 0 && search.Steps[position - 1] is { Kind: StepKind.Scan, Breadth: not Breadth.First } scan ? scan : null;
        bool isWorthIt = search.Steps.Skip(position).Any(step => step.Breadth != Breadth.First || step.Kind == StepKind.Group);
        List<string> conditions = [];
        foreach (Conjunct part in Rule.OpenConjuncts.Where(part => part.Template is not null && part.Variables.All(name => bound.Contains(Rule.SourceOf(name))) && tested.Add(part)))
        {
            string condition = $"({part.Template!.Fill(GuardArgument)})";
            if (loop is not null && GuardPlanner.CutsOff(part, loop.Atom))
            {
                Code.If($"!{condition}", "break;");
            }
            else if (isWorthIt)
            {
                conditions.Add(condition);
            }
        }

        return Calls.All(conditions);
    }

    /// <summary>Ends a loop once even the best that could follow from its message would lose. The later messages of its line are worse still.</summary>
    private void WriteStopIfBeaten(Step step)
    {
        if (fire is not null || step.Breadth != Breadth.All)
        {
            return;
        }

        if (HasHeat)
        {
            if (Rule.Model.Order[0].Atom == step.Atom.Position)
            {
                Code.If($"Heat.HasLeader && {CompareWithLeaders(keys: 1)} > 0", "break;");
            }
        }
        else if (!step.Atom.HasDistance && !Rule.Taken.Any(atom => atom.IsGroup))
        {
            HashSet<AtomPlan> bound = BoundBefore(search.Steps.IndexOf(step) + 1);
            IEnumerable<string> picks = Rule.Carried.Where(atom => atom.Model.Kind.Takes()).Select(atom => bound.Contains(atom) ? Pick(atom) : $".Take(0, {OldestAge(atom)})");
            Code.If($"Contest.HasLeader && !Contest.MayWin(Contest.Begin(rule: {Rule.Index}, rank: {Rule.Rank}, distance: 0){string.Concat(picks)})", "break;");
        }
    }

    /// <summary>An age that no message which a later step could give the atom is older than.</summary>
    private string OldestAge(AtomPlan atom)
    {
        Step? step = search.Steps.Find(step => step.Atom == atom && step.Kind == StepKind.Scan);
        string? entry = step?.Index!.Table is { } table && step.Known.All(keys.ContainsKey) && entries.TryGetValue($"{table.Field}[{KeyOf(step.Known)}]", out string? known) ? known : null;
        bool isAtHand = step is not null && atom is { HasDistance: false, Channel.Storage: Storage.Indexed } && (step.Index!.Table is null || entry is not null);
        return isAtHand ? $"{atom.Channel.Field}.AgeOrLeast({step!.Index!.First(entry)})" : "1";
    }

    private string OrderValue(OrderKey key) => $"{MessageOf(Rule.Atoms[key.Atom])}.{Rule.Atoms[key.Atom].Ordering!.Keys.First(own => ReferenceEquals(own.Key, key)).Field}";

    private string CompareWithLeaders(int keys) =>
        $"({new OrderEmitter(Plan, Code, Rule).Compare(Rule.Model.Order.Take(keys).Select((key, i) => (key, OrderValue(key), $"{Leaders}_{i}")), "Core")})";

    private void WithHeat(Action write)
    {
        if (!HasHeat)
        {
            write();
            return;
        }

        Code.Line("Heat.End();");
        Code.Lines(Rule.Model.Order.Select((key, i) => $"{key.Type.Code} {Leaders}_{i} = default;"));
        write();
        Code.Line("Contest.OfferWinnerOf(Heat);");
    }

    /// <summary>Drops the matches so far if this one comes before them. Returns the condition that it does not come after.</summary>
    private string WriteHeatEntry()
    {
        Code.Line($"int _place = Heat.HasLeader ? {CompareWithLeaders(Rule.Model.Order.Count)} : -1;");
        Code.If("_place < 0", ["Heat.End();", .. Rule.Model.Order.Select((key, i) => $"{Leaders}_{i} = {OrderValue(key)};")]);
        return "_place <= 0";
    }
}
