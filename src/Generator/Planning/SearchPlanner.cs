using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Orders the atoms of a rule into a search, making the indexes that it needs.</summary>
internal sealed class SearchPlanner(MatcherPlan matcher, Search search)
{
    private readonly List<AtomPlan> remaining = [.. search.Rule.Atoms];
    private readonly HashSet<Variable> known = [];

    public static Search Plan(MatcherPlan matcher, RulePlan rule, Seed seed, AtomPlan? start)
    {
        var search = new Search(rule, seed, start, matcher.Searches.Count);
        matcher.Searches.Add(search);
        var planner = new SearchPlanner(matcher, search);
        planner.OrderSteps();
        planner.PlaceGuardParts();
        return search;
    }

    private void OrderSteps()
    {
        foreach (AtomPlan counted in remaining
            .Where(atom => atom.Channel.Storage == Storage.Count)
            .GroupBy(atom => atom.Channel)
            .Select(atoms => atoms.First()))
        {
            search.Steps.Add(new Step(StepKind.Count, counted, [], null));
        }

        known.UnionWith(search.Start?.Keys ?? []);
        remaining.RemoveAll(atom => atom.Channel.Storage == Storage.Count || (atom == search.Start && search.Seed != Seed.Key));
        while (remaining.Count > 0)
        {
            AtomPlan atom = remaining.OrderBy(Urgency).ThenByDescending(atom => atom.IsGroup ? 0 : Known(atom).Length).First();
            AddStep(atom);
        }

        for (int i = 0; i < search.Steps.Count; i++)
        {
            search.Steps[i].Breadth = BreadthOf(search.Steps[i], [.. search.Steps.Skip(i + 1)]);
        }
    }

    /// <summary>Tries each part that runs user code as soon as its variables are known, if that may spare a loop.</summary>
    private void PlaceGuardParts()
    {
        RulePlan rule = search.Rule;
        int latest = 0;
        foreach (Conjunct part in rule.OpenConjuncts)
        {
            int position = Enumerable.Range(0, search.Steps.Count).TakeWhile(steps => !search.Knows(part.Variables, steps)).Count();
            latest = Math.Max(latest, position);

            // A method may count on the parts to its left for more than not throwing: to end at all, say.
            position = part.Alone?.CallsMethod == true ? latest : position;
            if (part.Alone is not null && search.LoopsFrom(position))
            {
                search.EarlyParts.Add((part, position));
                if (!rule.PartMethods.ContainsKey(part))
                {
                    rule.PartMethods[part] = rule.Class.Names.New($"{rule.GuardMethod}Part{rule.PartMethods.Count + 1}");
                }
            }
        }
    }

    /// <summary>Cheap and sure tests go first. Matchers go after single atoms, to take what those leave.</summary>
    private int Urgency(AtomPlan atom) => atom switch
    {
        { Channel.Storage: Storage.Slot } => 0,
        { IsCounted: true } => 1,
        { IsAbsence: true } => Known(atom).Length == atom.Keys.Count && atom.Siblings.All(other => other.IsAbsence) ? 1 : 7,
        { IsGroup: true } => (Known(atom).Length == atom.Keys.Count ? !WaitsForEarlierGroup(atom) : atom.Model.IsRequired) ? 5 : 6,
        _ => atom.IsIndependent ? 2 : Known(atom).Length > 0 ? 3 : 4,
    };

    /// <summary>Matchers on one channel get their messages in the order written, even if a later one has to choose the key.</summary>
    private bool WaitsForEarlierGroup(AtomPlan atom) =>
        atom.Siblings.Any(other => other.IsGroup && other.Position < atom.Position && remaining.Contains(other));

    private Variable[] Known(AtomPlan atom) => [.. atom.Keys.Where(known.Contains)];

    private void AddStep(AtomPlan atom)
    {
        Variable[] key = Known(atom);
        AtomPlan[] peers = [.. search.Rule.Atoms.Where(other => other.Keys.SequenceEqual(atom.Keys) && ReadySet.CanJoin(other))];
        if (key.Length == 0
            && atom.Keys.Count > 0
            && !atom.IsAbsence
            && peers.Contains(atom)
            && (peers.Length > 1 || atom.IsGroup || atom.Model.IsOldest))
        {
            search.Steps.Add(new Step(StepKind.ReadyKey, atom, key, null) { Ready = matcher.ReadySetOf(peers) });
            key = [.. atom.Keys];
            if (atom.IsGroup && WaitsForEarlierGroup(atom))
            {
                known.UnionWith(key);
                return;
            }
        }

        if ((atom.IsGroup || atom is { Model.IsOldest: true, Channel.Storage: Storage.Indexed }) && key.Length < atom.Keys.Count)
        {
            search.Steps.Add(new Step(StepKind.ChooseKey, atom, key, matcher.IndexFor(atom, key)));
            known.UnionWith(atom.Keys);
            return;
        }

        remaining.Remove(atom);
        StepKind kind = atom.Channel.Storage == Storage.Slot ? StepKind.State
            : atom.IsAbsence ? StepKind.Absence
            : atom.IsGroup ? StepKind.Group
            : StepKind.Scan;
        MessageIndex? index = kind == StepKind.State ? null : matcher.IndexFor(atom, key);
        search.Steps.Add(new Step(kind, atom, key, index) { Seek = kind == StepKind.Scan ? SeekFor(atom) : null });
        known.UnionWith(atom.Keys);
    }

    private Conjunct? SeekFor(AtomPlan atom) => search.Rule.OpenConjuncts.FirstOrDefault(part =>
        GuardPlanner.BoundOf(part, atom) == OrderBound.Near
        && search.Knows(part.Variables.Where(variable => search.Rule.SourceOf(variable) != atom), search.Steps.Count));

    private static Breadth BreadthOf(Step step, Step[] later)
    {
        if (step.Kind != StepKind.Scan)
        {
            return step is { Kind: StepKind.ChooseKey } or { Ready.IsExact: false } ? Breadth.All : Breadth.First;
        }

        if (step.HasOneChoice || !Matters(step, later, step.IsInGuard))
        {
            return Breadth.First;
        }

        if (!step.Binds.Any()
            && !step.IsInGuard
            && later.All(other => !step.Atom.Siblings.Contains(other.Atom) || other.Kind == StepKind.Scan))
        {
            return Breadth.Few;
        }

        bool affectsLaterChoice = later.Where(other => !other.Atom.IsAbsence)
            .Any(other => other.Known.Intersect(step.Binds).Any()
                || step.Atom.Siblings.Contains(other.Atom)
                || Matters(other, [.. later.SkipWhile(next => next != other).Skip(1)], other.Atom.IsInGuard));
        return affectsLaterChoice ? Breadth.All : Breadth.FirstThatFits;
    }

    /// <summary>Whether anything later depends on which message the step chooses.</summary>
    private static bool Matters(Step step, Step[] later, bool isInGuard) =>
        step.Binds.Any() || isInGuard || (!step.Atom.HasOnlyTwins && later.Any(other => step.Atom.Siblings.Contains(other.Atom)));
}
