namespace JoinGen.Compiler.Tests.Reference;

/// <summary>
/// Every way to give one rule its messages. Single atoms choose freely, and groups choose their keys. Then the groups get
/// the oldest messages that are left, in the order written, and last the absences and the guard are checked.
/// </summary>
internal sealed class Choices(Rule rule, IReadOnlyList<Message> pending, TimeSpan now, Func<Place, bool> isHeld)
{
    private readonly Message[][] candidates = [.. rule.Atoms.Select(atom => pending.Where(message => ReferenceEquals(message.Channel, atom.Channel)).ToArray())];
    private readonly string[] collected = [.. rule.Parameters.Where(parameter => parameter.Collects).Select(parameter => parameter.Name)];
    private readonly List<(Fit Fit, Message[][] ByAtom)> found = [];

    public List<(Fit Fit, Message[][] ByAtom)> All()
    {
        Choose(new Fit(rule), []);
        foreach ((Expression key, bool isDescending) in rule.Order)
        {
            int Place(Fit fit) => (int)key.Evaluate(fit.Variables)! * (isDescending ? -1 : 1);
            int first = found.Select(match => Place(match.Fit)).DefaultIfEmpty().Min();
            found.RemoveAll(match => Place(match.Fit) != first);
        }

        return found;
    }

    private static bool IsIn(Message[][] byAtom, Message message) => byAtom.Any(messages => messages.Any(other => other.Arrival == message.Arrival));

    private void Choose(Fit fit, Message[][] byAtom)
    {
        if (byAtom.Length == rule.Atoms.Length)
        {
            Complete(fit, [.. byAtom]);
            return;
        }

        Atom atom = rule.Atoms[byAtom.Length];
        if (!atom.IsRequired)
        {
            Choose(fit, [.. byAtom, []]);
            return;
        }

        List<Fit> keysTried = [];
        foreach (Message message in candidates[byAtom.Length])
        {
            if (fit.With(atom, message) is not Fit next)
            {
                continue;
            }

            if (!atom.IsGroup && HasWaited(atom, message) && !IsIn(byAtom, message))
            {
                Choose(next, [.. byAtom, [message]]);
            }
            else if (atom.IsGroup && !keysTried.Exists(key => key.With(atom, message) is not null))
            {
                keysTried.Add(fit with { Variables = next.Variables.RemoveRange(collected) });
                Choose(keysTried[^1], [.. byAtom, []]);
            }
        }
    }

    private void Complete(Fit keys, Message[][] byAtom)
    {
        if (rule.Atoms.Index().Any(item => item.Item.IsOldest && IsOvertaking(item.Index, byAtom[item.Index][0], keys)))
        {
            return;
        }

        Fit fit = keys;
        foreach ((int i, Atom atom) in rule.Atoms.Index().Where(item => item.Item.IsGroup))
        {
            Message[] group = byAtom[i] = [.. Left(i).Take(atom.Size!.Most?.Value ?? int.MaxValue)];
            if (!Satisfies(atom, group))
            {
                return;
            }

            // The oldest message speaks for the group in row 7.
            Fit[] fits = [.. group.Select(message => (keys with { TypeTests = [] }).With(atom, message)!)];
            fit = fit with { TypeTests = fit.TypeTests.AddRange(fits.FirstOrDefault()?.TypeTests ?? []) };
            foreach (string name in collected.Where(name => atom.Arguments.Any(argument => argument.Binds(name))))
            {
                fit = fit with { Variables = fit.Variables.Add(name, new Collected(fits.Select(item => item.Variables[name]))) };
            }
        }

        if (rule.Atoms.Where(atom => atom.IsClaim).Select(keys.PlaceOf).Any(place => isHeld(place) || pending.Any(message => message.Place == place)))
        {
            return;
        }

        // An absence holds where the same atom without its '!' would not.
        if (!rule.Atoms.Where((atom, i) => atom.Kind == AtomKind.Absence && Satisfies(atom, [.. Left(i)])).Any() && fit.PassesGuard)
        {
            found.Add((fit, byAtom));
        }

        IEnumerable<Message> Left(int i) => candidates[i].Where(message => !IsIn(byAtom, message) && keys.With(rule.Atoms[i], message) is not null);
    }

    /// <summary>Whether an older message fits the atom's own pattern, and the variables that it shares with the others.</summary>
    private bool IsOvertaking(int position, Message message, Fit fit)
    {
        bool IsShared(string name) => rule.Atoms.Where((_, i) => i != position).Any(other => other.Arguments.Any(argument => argument.Binds(name)));
        Fit shared = new Fit(rule) with { Variables = fit.Variables.RemoveRange(fit.Variables.Keys.Where(name => !IsShared(name))) };
        return candidates[position].Any(older => older.Arrival < message.Arrival && shared.With(rule.Atoms[position], older) is not null);
    }

    private bool Satisfies(Atom atom, Message[] messages) =>
        messages.Length >= (atom.Size?.Least.Value ?? 1) && (messages.Length == 0 || HasWaited(atom, messages[0]));

    // A message that a rule sends while a jump of the clock is being served is stamped later than now.
    private bool HasWaited(Atom atom, Message message)
    {
        TimeSpan delay = atom.DelayArgument is int index ? (TimeSpan)message.Arguments[index]! : atom.Delay?.Value ?? TimeSpan.Zero;
        return delay == TimeSpan.Zero || message.SentAt + delay <= now;
    }
}
