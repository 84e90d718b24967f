using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

// What spares a search the combinations that cannot fit, or cannot win.
internal sealed partial class SearchEmitter
{
    private readonly HashSet<Conjunct> tested = [];

    /// <summary>
    /// Whether the rule's matches must be compared by its <c>orderby</c> before the first of them meets those of other rules.
    /// </summary>
    private bool HasOrderContest => fire is null && Rule.Model.Order.Count > 0 && !search.FindsBestFirst;

    private string Leaders => $"_first{search.Number}";

    /// <summary>
    /// Tests the plain parts of the guard whose variables have just become known, and returns the condition for going on.
    /// They can neither throw nor be observed, so none can fail for want of those to its left.
    /// </summary>
    private string? TestEarly(int position)
    {
        Step? loop = position > 0 && search.Steps[position - 1] is { Kind: StepKind.Scan, Breadth: not Breadth.First } scan ? scan : null;
        List<string> conditions = [];
        foreach (Conjunct part in Rule.OpenConjuncts.Where(part =>
            part.Template is not null && search.Knows(part.Variables, position) && tested.Add(part)))
        {
            string condition = $"({part.Template!.Fill(GuardArgument)})";
            if (loop is not null && GuardPlanner.CutsOff(part, loop.Atom))
            {
                Code.If($"!{condition}", "break;");
            }
            else if (search.LoopsFrom(position))
            {
                conditions.Add(condition);
            }
        }

        return Calls.All(conditions);
    }

    /// <summary>
    /// Likewise for the parts that run user code. One that throws may need a part to its left, and is left to the whole guard.
    /// </summary>
    private string? TryEarly(int position)
    {
        Conjunct[] parts = [.. search.EarlyParts.Where(early => early.Position == position).Select(early => early.Part)];
        if (parts.Length == 0)
        {
            return null;
        }

        string mayPass = $"_mayPass{position}";
        Code.Line($"bool {mayPass} = true;");
        using (Code.Block("try"))
        {
            if (!Rule.IsStatic)
            {
                Code.Line($"using var scope = new {R}UserCode(Core);");
            }

            Code.Line($"{mayPass} = {Calls.All(parts.Select(part => Calls.GuardPart(Plan, Rule, part, GuardArgument)))};");
        }

        using (Code.Block($"catch ({Calls.Exception})"))
        {
            Code.Comment("The whole guard decides, and reports.");
        }

        return mayPass;
    }

    /// <summary>Finds the first message of a sorted line that passes the step's bound, and returns the local that holds its slot.</summary>
    private string WriteSeek(Step step, string? entry)
    {
        AtomPlan atom = step.Atom;
        string tree = step.Index!.Field;
        string first = atom.Local + "Sought";
        string node = atom.Local + "Node";
        string passes = step.Seek!.Template!.Fill(variable => Rule.SourceOf(variable.Name) == atom
            ? atom.Read(variable.Name, $"{atom.Channel.Field}[{node}]", variable.Type)
            : GuardArgument(variable));
        tested.Add(step.Seek);
        Code.Line($"int {first} = 0;");
        using (Code.Block($"for (int {node} = {tree}.RootAbove({step.Index.First(entry)}); {node} != 0;)"))
        {
            Code.Line($"bool _isWithin = {passes};");
            Code.Line($"{first} = _isWithin ? {node} : {first};");
            Code.Line($"{node} = _isWithin ? {tree}.Before({node}) : {tree}.After({node});");
        }

        return first;
    }

    /// <summary>
    /// Ends a loop once even the best that could follow from its message would lose. The later messages of its line are worse still.
    /// </summary>
    private void WriteStopIfBeaten(Step step)
    {
        if (fire is not null || step.Breadth != Breadth.All)
        {
            return;
        }

        if (HasOrderContest)
        {
            if (Rule.Model.Order[0].Atom == step.Atom.Position)
            {
                Code.If($"OrderContest.HasLeader && {CompareWithLeaders(keys: 1)} > 0", "break;");
            }
        }
        else if (!step.Atom.HasDistance && !Rule.Taken.Any(atom => atom.IsGroup))
        {
            HashSet<AtomPlan> bound = search.BoundBefore(search.Steps.IndexOf(step) + 1);
            IEnumerable<string> picks = Rule.Carried
                .Where(atom => atom.Model.Kind.Takes())
                .Select(atom => bound.Contains(atom) ? Pick(atom) : $".Take(0, {OldestAge(atom)})");
            Code.If(
                $"Contest.HasLeader && !Contest.MayWin(Contest.Begin(rule: {Rule.Index}, rank: {Rule.Rank}, distance: "
                + $"0){string.Concat(picks)})",
                "break;");
        }
    }

    /// <summary>An age that no message which a later step could give the atom is older than.</summary>
    private string OldestAge(AtomPlan atom)
    {
        Step? step = search.Steps.Find(step => step.Atom == atom && step.Kind == StepKind.Scan);
        string? entry = step?.Index!.Table is { } table
            && step.Known.All(keys.ContainsKey)
            && entries.TryGetValue($"{table.Field}[{KeyOf(step.Known)}]", out string? known)
            ? known
            : null;
        bool isAtHand = step is not null
            && atom is { HasDistance: false, Channel.Storage: Storage.Indexed }
            && (step.Index!.Table is null || entry is not null);
        return isAtHand ? $"{atom.Channel.Field}.AgeOrLeast({step!.Index!.First(entry)})" : "1";
    }

    private string OrderValue(OrderKey key) =>
        $"{MessageOf(Rule.Atoms[key.Atom])}.{Rule.Atoms[key.Atom].Ordering!.Keys.First(own => ReferenceEquals(own.Key, key)).Field}";

    private string CompareWithLeaders(int keys)
    {
        IEnumerable<(OrderKey, string, string)> pairs =
            Rule.Model.Order.Take(keys).Select((key, i) => (key, OrderValue(key), $"{Leaders}_{i}"));
        return $"({new OrderEmitter(Plan, Code, Rule).Compare(pairs, "Core")})";
    }

    private void WithOrderContest(Action write)
    {
        if (!HasOrderContest)
        {
            write();
            return;
        }

        Code.Line("OrderContest.End();");
        Code.Lines(Rule.Model.Order.Select((key, i) => $"{key.Type.Code} {Leaders}_{i} = default;"));
        write();
        Code.Line("Contest.OfferWinnerOf(OrderContest);");
    }

    /// <summary>Drops the matches so far if this one comes before them. Returns the condition that it does not come after.</summary>
    private string WriteOrderContestEntry()
    {
        Code.Line($"int _place = OrderContest.HasLeader ? {CompareWithLeaders(Rule.Model.Order.Count)} : -1;");
        Code.If("_place < 0", ["OrderContest.End();", .. Rule.Model.Order.Select((key, i) => $"{Leaders}_{i} = {OrderValue(key)};")]);
        return "_place <= 0";
    }
}
