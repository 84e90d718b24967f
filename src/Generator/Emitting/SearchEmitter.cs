using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes one search as nested tests and loops, one level for each step.</summary>
/// <param name="plan">The class.</param>
/// <param name="code">Where to write.</param>
/// <param name="search">The search.</param>
/// <param name="sharedEntries">The locals that already hold a key's entry, by <c>table[key]</c>.</param>
internal sealed partial class SearchEmitter(
    ClassPlan plan,
    CodeWriter code,
    Search search,
    Dictionary<string, string> sharedEntries) : Emitter(plan, code)
{
    private readonly Dictionary<string, string> entries = new(sharedEntries);

    /// <summary>The value of each key that is known so far, and the message that it came from.</summary>
    private readonly Dictionary<Variable, (string Value, string Message)> keys = [];

    private readonly List<AtomPlan> chosen = [];
    private Action? fire;

    /// <summary>Where to go once a match is offered: to the next choice that could give a better one.</summary>
    private string? onward;
    private bool isOnwardUsed;

    private RulePlan Rule => search.Rule;

    private MatcherPlan Matcher => Rule.Atoms[0].Channel.Matcher!;

    /// <param name="fire">Writes what to do with the first match, or null to offer each to the contest.</param>
    /// <param name="isAlone">Whether its method has no other search, whose locals would clash with its own.</param>
    public void Write(Action? fire, bool isAlone = false)
    {
        this.fire = fire;
        if (search.Start is { } start && (start.Siblings.Any() || search.Seed != Seed.Arrival))
        {
            Code.Comment(search.Seed == Seed.Key
                ? $"From a key of {start.Model.Text}."
                : $"With the {(search.Seed == Seed.Arrival ? "new" : "given")} message as {start.Model.Text}.");
        }

        string? condition = Calls.All([Rule.NamesOpenChannel ? "IsAttached" : null, .. Start(), .. Prechecks()]);
        using (Open(condition, isAlone))
        {
            WithOrderContest(() => WithOnward($"_done{search.Number}", () => WriteStep(0)));
        }
    }

    /// <summary>The match that the innermost step has come to.</summary>
    public MatchCode FirstFound() => new(Rule, PlaceOf, search.Start, []);

    /// <summary>The local that holds the size of a group that is cut from a queue.</summary>
    public static string SizeOf(AtomPlan group) => group.Local + "Count";

    /// <summary>Opens the block of a search, which also keeps its locals from those of the next.</summary>
    private CodeWriter.Scope Open(string? condition, bool isAlone)
    {
        if (condition is null)
        {
            return search.Seed == Seed.Arrival && !isAlone ? Code.Block() : default;
        }

        return isAlone && !HasOrderContest ? Code.MergingIf(condition) : Code.If(condition);
    }

    private string PlaceOf(AtomPlan atom) =>
        atom.IsCut ? SizeOf(atom)
        : atom.IsGroup ? $"global::System.Runtime.InteropServices.CollectionsMarshal.AsSpan({Matcher.PicksOf(atom)})"
        : SlotOf(atom);

    private string SlotOf(AtomPlan atom) => atom switch
    {
        { Channel.Storage: Storage.Slot } => StorageEmitter.StateSlot,
        _ when atom == search.Start && search.Seed == Seed.Arrival => $"{R}Contest.Arrival",
        _ when atom == search.Start && search.Seed == Seed.Slot => "subject",
        _ => atom.Local + "Slot",
    };

    private bool IsArrival(AtomPlan atom) => atom == search.Start && search.Seed == Seed.Arrival;

    private string MessageOf(AtomPlan atom) =>
        IsArrival(atom) ? "arrival"
        : atom.Channel.Storage == Storage.Slot ? $"{atom.Channel.Field}.Message"
        : $"{atom.Channel.Field}[{(atom.IsGroup ? Matcher.PicksOf(atom) + "[0]" : SlotOf(atom))}]";

    /// <summary>Takes what the starting point tells, and returns the conditions for starting at all.</summary>
    private List<string?> Start()
    {
        if (search.Start is not { } start)
        {
            return [];
        }

        if (search.Seed == Seed.Key)
        {
            BindEntry(start, Matcher.IndexFor(start, start.Keys).Table!, "subject");
            return [];
        }

        Bind(start, start.Keys, MessageOf(start));
        if (search.Seed == Seed.Arrival)
        {
            return [start.Fit is null ? null : $"arrival.{start.Fit.Flag}"];
        }

        // A stored message knows its entries, which saves hashing its keys again.
        chosen.Add(start);
        if (start.Keys.Count > 0
            && start.Channel.Indexes.Find(index =>
                index.Fit == start.Fit && index.Table is not null && index.KeyOf(MessageOf(start)) == KeyOf(start.Keys)) is { } own)
        {
            entries[$"{own.Table!.Field}[{KeyOf(start.Keys)}]"] = own.EntryOf("subject");
        }

        // After an event that ran out of memory, another message may have the slot by now.
        return
        [
            $"{start.Channel.Field}.Holds(subject)",
            start.Channel.Holds is { } holds ? $"{MessageOf(start)}.{holds.Field}.Status == {R}HoldStatus.Pending" : null,
            start.Fit is null ? null : $"{MessageOf(start)}.{start.Fit.Flag}",
            start.Timeout is null ? null : $"!{start.Timeout.Field}.IsWaiting(subject)",
        ];
    }

    /// <summary>The counts, and a look at each index that would otherwise be found empty only deep inside a loop.</summary>
    private IEnumerable<string?> Prechecks()
    {
        bool isInLoop = false;
        foreach (Step step in search.Steps)
        {
            if (step.Kind == StepKind.Count)
            {
                AtomPlan[] atoms = [step.Atom, .. step.Atom.Siblings];
                int needed = atoms.Count(atom => !atom.IsAbsence && !IsArrival(atom));
                yield return atoms.Any(atom => atom.IsAbsence) ? $"{step.Atom.Channel.Field} == {needed}"
                    : needed > 0 ? $"{step.Atom.Channel.Field} >= {needed}"
                    : null;
            }
            else if (isInLoop && step.Index is not null && step.Atom.Model.IsRequired && step.Atom.Model.Size?.Least.Member is null)
            {
                yield return $"{step.Index.Field}.Count >= {step.Atom.Model.Size?.Least.Constant ?? 1}";
            }

            isInLoop |= step.Breadth != Breadth.First || step is { Kind: StepKind.Group, Atom.IsCounted: false };
        }
    }

    private void WithOnward(string label, Action write)
    {
        string? outer = onward;
        bool wasUsed = isOnwardUsed;
        onward = label;
        isOnwardUsed = false;
        write();
        if (isOnwardUsed)
        {
            Code.Line($"{label}: ;");
        }

        onward = outer;
        isOnwardUsed = wasUsed;
    }

    private void Bind(AtomPlan atom, IEnumerable<Variable> variables, string message)
    {
        foreach (Variable key in variables)
        {
            keys[key] = (atom.Read(key.Name, message, key.Type), message);
        }
    }

    /// <summary>Takes the keys of an atom from an entry of their table.</summary>
    private void BindEntry(AtomPlan atom, KeyTablePlan table, string entry)
    {
        for (int i = 0; i < atom.Keys.Count; i++)
        {
            keys[atom.Keys[i]] = ($"{table.Field}[{entry}]{(atom.Keys.Count > 1 ? $".Item{i + 1}" : "")}", $"default({R}NoMessage)");
        }

        entries[$"{table.Field}[{KeyOf(atom.Keys)}]"] = entry;
    }

    private string KeyOf(IEnumerable<Variable> variables) => MessageIndex.Tuple(variables.Select(variable => keys[variable].Value));

    private void WriteStep(int position)
    {
        using CodeWriter.Scope passed = Code.If(TestEarly(position));
        using CodeWriter.Scope mayPass = Code.If(TryEarly(position));
        if (position == search.Steps.Count)
        {
            WriteMatch();
            return;
        }

        Step step = search.Steps[position];
        Action next = () => WriteStep(position + 1);
        Action<Step, Action> write = step.Kind switch
        {
            StepKind.State => WriteState,
            StepKind.Scan => WriteScan,
            StepKind.ReadyKey => WriteReadyKey,
            StepKind.ChooseKey => WriteChooseKey,
            StepKind.Group => WriteGroup,
            StepKind.Absence => WriteAbsence,
            StepKind.Count => (_, rest) => rest(),
        };
        write(step, next);
    }

    private void WriteMatch()
    {
        string? passes = null;
        if (Rule.SearchGuard is { } guard)
        {
            passes = Calls.Guard(Plan, Rule, GuardArgument);
            if (guard.RunsUserCode)
            {
                string call = passes;
                passes = "_passes";
                Code.Line("bool _passes = false;");
                Protect(
                    runsUserCode: true,
                    "Core",
                    Rule,
                    Calls.List(Rule.Atoms.Where(atom => !atom.IsAbsence && !atom.IsCounted).Select(Describe)),
                    () => Code.Line($"_passes = {call};"));
            }
        }

        using (Code.If(passes))
        {
            (fire ?? WriteOffer)();
        }
    }

    private string Describe(AtomPlan atom) =>
        atom.Channel.Storage == Storage.Count ? $"new {atom.Channel.Message}()"
        : atom.IsGroup ? $".. {Matcher.PicksOf(atom)}.ConvertAll(_item => {atom.Channel.Field}[_item])"
        : MessageOf(atom);

    private string GuardArgument(Parameter variable)
    {
        AtomPlan source = Rule.SourceOf(variable.Name);
        return Rule.Model.VariableNamed(variable.Name).Collects
            ? Calls.Collect(source, variable.Name, variable.Type, Matcher.PicksOf(source), $"{source.Channel.Field}[_item]")
            : source.Read(variable.Name, MessageOf(source), variable.Type);
    }

    private void WriteOffer()
    {
        string[] distances =
        [
            .. Rule.Carried.Where(atom => atom.HasDistance).Select(atom => atom.IsGroup
                ? $"({Matcher.PicksOf(atom)}.Count == 0 ? 0 : {MessageOf(atom)}.{atom.Fit!.DistanceField})"
                : $"{MessageOf(atom)}.{atom.Fit!.DistanceField}"),
        ];
        string contest = HasOrderContest ? "OrderContest" : "Contest";
        using (Code.If(HasOrderContest ? WriteOrderContestEntry() : null))
        {
            Code.Line($"{contest}.Begin(rule: {Rule.Index}, rank: {Rule.Rank}, distance: "
                + $"{(distances.Length == 0 ? "0" : string.Join(" + ", distances))}){string.Concat(Rule.Carried.Select(Pick))};");
            Code.Line($"{contest}.Offer();");
        }

        if (search.Seed == Seed.Arrival)
        {
            Code.Line("offered = true;");
        }

        if (search.Steps.Exists(step => step.Breadth == Breadth.FirstThatFits))
        {
            Code.Line($"goto {onward};");
            isOnwardUsed = true;
        }
    }

    private string Pick(AtomPlan atom)
    {
        string field = atom.Channel.Field;
        string age = IsArrival(atom) ? "age" : atom.Channel.Storage == Storage.Slot ? $"{field}.Age" : $"{field}.AgeOf({SlotOf(atom)})";
        string channel = atom.Model.Kind.Takes() ? $", channel: {atom.Channel.Index}" : "";
        string arguments = atom.IsGroup
            ? $"{(atom.IsCut ? SizeOf(atom) : Matcher.PicksOf(atom))}, ref {field}{channel}"
            : $"{SlotOf(atom)}, {age}";
        return $".{(atom.Model.Kind.Takes() ? "Take" : "Read")}({arguments})";
    }
}
