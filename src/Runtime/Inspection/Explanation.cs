using System.Text;
using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Says what the waiting callers of one join class lack. It works on a snapshot, and so slows no matching.</summary>
internal sealed class Explanation(JoinCore core, PendingMessage[] pending)
{
    public const string NobodyWaits = "No caller is waiting.";

    /// <summary>How many messages are tried for one caller and one rule. Past it, the nearest miss so far is shown.</summary>
    private const int Budget = 256;

    private readonly Dictionary<(int Rule, int Atom, string Known), Lazy<ILookup<object?[], Fitting>>> indexes = [];
    private int triesLeft;

    public static string Of(JoinCore core)
    {
        PendingMessage[] pending = Snapshot.Take(core, Gather.Everything);
        var text = new StringBuilder();
        foreach (JoinCore part in core.Lineage)
        {
            new Explanation(part, Array.FindAll(pending, message => message.Table == part.Table)).Write(text);
        }

        return text.Length > 0 ? text.ToString().TrimEnd() : NobodyWaits;
    }

    private static string Where(AtomRow atom, Dictionary<string, object?> known) =>
        string.Join(
            " and ",
            atom.Keys.Where(known.ContainsKey).Select(key => $"{key} = {ValueText.Of(known[key])}")) is { Length: > 0 } values
            ? $" where {values}"
            : "";

    private static string Blocker(PendingMessage message, AtomRow absence, Dictionary<string, object?> known) =>
        message.Source is HeldMessage ? $"a rule that holds {message.Channel}{Where(absence, known)}" : message.ToString();

    private static Dictionary<string, object?> With(Dictionary<string, object?> known, AtomRow atom, object?[] values)
    {
        Dictionary<string, object?> more = new(known);
        for (int i = 0; i < values.Length; i++)
        {
            more[atom.Keys[i]] = values[i];
        }

        return more;
    }

    private void Write(StringBuilder text)
    {
        foreach (PendingMessage caller in pending.Where(message => message.Source.Caller is not null))
        {
            text
                .Append(caller)
                .AppendLine(core.Table.Channels[caller.Source.Channel].WaitsForRoom ? " is waiting for room." : " is waiting.");
            foreach ((int rule, JoinRule info) in core.Table.Rules.Index())
            {
                if (Verdict(rule, caller) is { } verdict)
                {
                    text.Append("  ").Append(info.Name).Append(' ').Append(verdict).AppendLine(".");
                }
            }
        }
    }

    /// <summary>Why a rule has not served a caller. Null if it never could.</summary>
    private string? Verdict(int rule, PendingMessage caller)
    {
        try
        {
            return Lacks(rule, caller) is not { } lacks ? null
                : lacks.Count > 0 ? string.Join("; ", lacks)
                : LastObstacle(core.Table.Rules[rule].Row);
        }
        catch (Exception exception)
        {
            // A broken key or size is just when an explanation is wanted.
            return $"cannot be tested: a key or a size threw {exception.GetType().Name}";
        }
    }

    /// <summary>What can hold a rule back when a message is there for each atom.</summary>
    private static string LastObstacle(RuleRow rule) => "has its messages, but " + string.Join(
        ", or ",
        rule.Atoms.Where(atom => atom.IsTimed).Select(atom => $"the time of {atom.Text} has not come")
            .Concat(
                rule.Atoms.Where(atom => atom is { Use: AtomUse.Claim, Keys: [] }).Select(atom => $"the key of {atom.Text} is not free"))
            .Concat(rule.Atoms.Where(atom => atom.IsOldest).Select(atom => $"an older message comes first for {atom.Text}"))
            .Concat(rule.Guard is null ? [] : [$"its guard {rule.Guard} is false"])
            .DefaultIfEmpty("testing them failed"));

    /// <summary>The fewest things that the rule lacks, with the caller in any atom. Null if it fits none.</summary>
    private List<string>? Lacks(int rule, PendingMessage caller)
    {
        AtomRow[] atoms = core.Table.Rules[rule].Row.Atoms;
        List<string>? fewest = null;
        foreach ((int position, AtomRow atom) in atoms.Index())
        {
            if (atom.Takes && atom.Channel == caller.Source.Channel && caller.Source.GetKeys(rule, position) is { } keys)
            {
                triesLeft = Budget;
                int[] rest = [.. Enumerable.Range(0, atoms.Length)
                    .Where(other => other != position || atom.Least is not null)
                    .OrderBy(other => (atoms[other].IsAbsence, atoms[other].Least is not null))];
                List<string> lacks = Lacks(rule, rest, With([], atom, keys), atom.Least is null ? [caller] : []);
                fewest = fewest is null || lacks.Count < fewest.Count ? lacks : fewest;
            }
        }

        return fewest;
    }

    private List<string> Lacks(int rule, int[] positions, Dictionary<string, object?> known, HashSet<PendingMessage> used)
    {
        if (positions.Length == 0)
        {
            return [];
        }

        AtomRow[] atoms = core.Table.Rules[rule].Row.Atoms;
        AtomRow atom = atoms[positions[0]];
        int least = atom.Least?.Invoke(core) ?? 1;
        IEnumerable<Fitting> fitting = Find(rule, positions[0], known).Where(candidate => !used.Contains(candidate.Message));
        if (atom.IsAbsence || least == 0)
        {
            bool isHeldBack = atom.IsAbsence
                && !atom.IsTimed
                && atom.Keys.All(known.ContainsKey)
                && CountUnused(rule, positions[0], known, used) >= Math.Max(1, least);
            return
            [
                .. isHeldBack ? [$"is held back by {Blocker(fitting.First().Message, atom, known)}"] : Array.Empty<string>(),
                .. Lacks(rule, positions[1..], known, used),
            ];
        }

        List<string>? fewest = null;
        foreach (Fitting candidate in fitting)
        {
            Dictionary<string, object?> more = With(known, atom, candidate.Keys);
            int missing = atom.Least is null ? 0 : least - CountUnused(rule, positions[0], more, used);
            int[] otherChannels = Array.FindAll(positions, position => atoms[position].Channel != atom.Channel);

            // A group may be huge, so its messages are listed only if it is complete and a later atom could want them.
            IEnumerable<PendingMessage> taken = atom.Least is null ? [candidate.Message]
                : otherChannels.Length == positions.Length - 1 ? []
                : Find(rule, positions[0], more).Select(item => item.Message).Where(item => !used.Contains(item)).Take(least);
            List<string> lacks = missing > 0
                ? [$"lacks {missing} more for {atom.Text}{Where(atom, more)}", .. Lacks(rule, otherChannels, more, used)]
                : Lacks(rule, positions[1..], more, [.. used, .. taken]);
            fewest = fewest is null || lacks.Count < fewest.Count ? lacks : fewest;
            if (fewest.Count == 0 || more.Count == known.Count || --triesLeft <= 0)
            {
                break;
            }
        }

        return fewest ?? [$"lacks {atom.Text}{Where(atom, known)}", .. Lacks(rule, positions[1..], known, used)];
    }

    /// <summary>Counts what <see cref="Find"/> gives and earlier atoms have left, without walking it.</summary>
    private int CountUnused(int rule, int position, Dictionary<string, object?> known, HashSet<PendingMessage> used)
    {
        AtomRow atom = core.Table.Rules[rule].Row.Atoms[position];
        return Find(rule, position, known).Count() - used.Count(message =>
            message.Source.Channel == atom.Channel
            && message.Source.GetKeys(rule, position) is { } keys
            && atom.Keys.Zip(keys).All(key => !known.TryGetValue(key.First, out object? value) || Equals(value, key.Second)));
    }

    /// <summary>The messages that fit an atom and agree with the keys that are known.</summary>
    private IEnumerable<Fitting> Find(int rule, int position, Dictionary<string, object?> known)
    {
        AtomRow atom = core.Table.Rules[rule].Row.Atoms[position];
        int[] columns = [.. Enumerable.Range(0, atom.Keys.Length).Where(column => known.ContainsKey(atom.Keys[column]))];
        (int, int, string) name = (rule, position, string.Join(',', columns));
        if (!indexes.TryGetValue(name, out Lazy<ILookup<object?[], Fitting>>? index))
        {
            // Lazy remembers a failure too, so a key that throws costs one pass and not one for each caller.
            indexes[name] = index = new(() => pending
                .Where(message =>
                    message.Source.Channel == atom.Channel && (atom.Use == AtomUse.Claim || message.Source is not HeldMessage))
                .Select(message => new Fitting(message, message.Source.GetKeys(rule, position)!))
                .Where(candidate => candidate.Keys is not null)
                .ToLookup(candidate => Array.ConvertAll(columns, column => candidate.Keys[column]), KeyComparer.Instance));
        }

        return index.Value[Array.ConvertAll(columns, column => known[atom.Keys[column]])];
    }

    private readonly record struct Fitting(PendingMessage Message, object?[] Keys);

    private sealed class KeyComparer : IEqualityComparer<object?[]>
    {
        public static readonly KeyComparer Instance = new();

        public bool Equals(object?[]? left, object?[]? right) => left.AsSpan().SequenceEqual(right, EqualityComparer<object?>.Default);

        public int GetHashCode(object?[] keys) => keys.Aggregate(0, HashCode.Combine);
    }
}
