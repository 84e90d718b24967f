using System.Text;
using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Says what the waiting callers of one join class lack. It works on a snapshot, and so slows no matching.</summary>
internal sealed class Explanation(JoinCore core, PendingMessage[] pending)
{
    /// <summary>How many messages are tried for one caller and one rule. Past it, the nearest miss so far is shown.</summary>
    private const int Budget = 256;

    private readonly Dictionary<(int Rule, int Atom, string Known), ILookup<object?[], Fitting>> indexes = [];
    private int triesLeft;

    public static string Of(JoinCore core)
    {
        PendingMessage[] pending = Snapshot.Take(core);
        var text = new StringBuilder();
        foreach (JoinCore part in core.Lineage)
        {
            new Explanation(part, Array.FindAll(pending, message => message.Table == part.Table)).Write(text);
        }

        return text.Length > 0 ? text.ToString().TrimEnd() : "No caller is waiting.";
    }

    private static string Where(AtomRow atom, Dictionary<string, object?> known) =>
        string.Join(" and ", atom.Keys.Where(known.ContainsKey).Select(key => $"{key} = {ValueText.Of(known[key])}")) is { Length: > 0 } values ? $" where {values}" : "";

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
            text.Append(caller).AppendLine(" is waiting.");
            foreach ((int rule, JoinRule info) in core.Table.Rules.Index())
            {
                if (Lacks(rule, caller) is { } lacks)
                {
                    text.Append("  ").Append(info.Name).Append(' ').Append(lacks.Count > 0 ? string.Join("; ", lacks) : LastObstacle(info.Row)).AppendLine(".");
                }
            }
        }
    }

    /// <summary>What can hold a rule back when a message is there for each atom.</summary>
    private static string LastObstacle(RuleRow rule) => "has its messages, but " + string.Join(
        ", or ",
        rule.Atoms.Where(atom => atom.IsTimed).Select(atom => $"the time of {atom.Text} has not come")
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
                int[] rest = [.. Enumerable.Range(0, atoms.Length).Where(other => other != position || atom.Least is not null).OrderBy(other => atoms[other].IsAbsence)];
                List<string> lacks = Lacks(rule, rest, With([], atom, keys), atom.Least is null ? [caller] : []);
                fewest = fewest is null || lacks.Count < fewest.Count ? lacks : fewest;
            }
        }

        return fewest;
    }

    private List<string> Lacks(int rule, ReadOnlySpan<int> positions, Dictionary<string, object?> known, HashSet<PendingMessage> used)
    {
        if (positions.IsEmpty)
        {
            return [];
        }

        AtomRow atom = core.Table.Rules[rule].Row.Atoms[positions[0]];
        int least = atom.Least?.Invoke(core) ?? 1;
        IEnumerable<Fitting> fitting = Find(rule, positions[0], known).Where(candidate => !used.Contains(candidate.Message));
        if (atom.IsAbsence || least == 0)
        {
            bool isHeldBack = atom.IsAbsence && !atom.IsTimed && atom.Keys.All(known.ContainsKey) && fitting.Skip(least - 1).Any();
            return [.. isHeldBack ? [$"is held back by {fitting.First().Message}"] : Array.Empty<string>(), .. Lacks(rule, positions[1..], known, used)];
        }

        List<string>? fewest = null;
        foreach (Fitting candidate in fitting)
        {
            Dictionary<string, object?> more = With(known, atom, candidate.Keys);
            PendingMessage[] taken = atom.Least is null ? [candidate.Message] : [.. Find(rule, positions[0], more).Select(item => item.Message).Where(item => !used.Contains(item)).Take(least)];
            List<string> lacks = [.. taken.Length < least ? [$"lacks {least - taken.Length} more for {atom.Text}{Where(atom, more)}"] : Array.Empty<string>(), .. Lacks(rule, positions[1..], more, [.. used, .. taken])];
            fewest = fewest is null || lacks.Count < fewest.Count ? lacks : fewest;
            if (fewest.Count == 0 || more.Count == known.Count || --triesLeft <= 0)
            {
                break;
            }
        }

        return fewest ?? [$"lacks {atom.Text}{Where(atom, known)}", .. Lacks(rule, positions[1..], known, used)];
    }

    /// <summary>The messages that fit an atom and agree with the keys that are known.</summary>
    private IEnumerable<Fitting> Find(int rule, int position, Dictionary<string, object?> known)
    {
        AtomRow atom = core.Table.Rules[rule].Row.Atoms[position];
        int[] columns = [.. Enumerable.Range(0, atom.Keys.Length).Where(column => known.ContainsKey(atom.Keys[column]))];
        (int, int, string) name = (rule, position, string.Join(',', columns));
        if (!indexes.TryGetValue(name, out ILookup<object?[], Fitting>? index))
        {
            indexes[name] = index = pending
                .Where(message => message.Source.Channel == atom.Channel)
                .Select(message => new Fitting(message, message.Source.GetKeys(rule, position)!))
                .Where(candidate => candidate.Keys is not null)
                .ToLookup(candidate => Array.ConvertAll(columns, column => candidate.Keys[column]), KeyComparer.Instance);
        }

        return index[Array.ConvertAll(columns, column => known[atom.Keys[column]])];
    }

    private readonly record struct Fitting(PendingMessage Message, object?[] Keys);

    private sealed class KeyComparer : IEqualityComparer<object?[]>
    {
        public static readonly KeyComparer Instance = new();

        public bool Equals(object?[]? left, object?[]? right) => left.AsSpan().SequenceEqual(right, EqualityComparer<object?>.Default);

        public int GetHashCode(object?[] keys) => keys.Aggregate(0, HashCode.Combine);
    }
}
