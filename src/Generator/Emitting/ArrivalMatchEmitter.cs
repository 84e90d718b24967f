using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the matching of a group without an agenda, where a call fires at most one rule, and that rule takes the call's message.</summary>
internal sealed class ArrivalMatchEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private readonly Dictionary<string, string> entries = [];

    public void Write()
    {
        Search[] searches = [.. channel.Atoms.Select(atom => atom.Trigger).OfType<Search>()];
        WriteSharedLookups(searches);
        RulePlan? previous = null;
        foreach (Search[] rivals in searches.GroupBy(search => search.Rule.Rank).Select(rivals => rivals.ToArray()))
        {
            bool isContested = rivals is not [{ FindsBestFirst: true }];
            Code.BlankLine();
            using (Code.Block())
            {
                if (isContested)
                {
                    Code.Line("bool offered = false;");
                }

                foreach (Search search in rivals)
                {
                    if (search.Rule != previous)
                    {
                        Introduce(search.Rule, previous);
                    }

                    previous = search.Rule;
                    var emitter = new SearchEmitter(Plan, Code, search, entries);
                    emitter.Write(isContested ? null : () => WriteFire(search.Rule, atom => atom == search.Start ? null : emitter.SlotOf(atom), isSlotCertain: true));
                }

                if (isContested)
                {
                    WriteWinner([.. rivals.Select(search => search.Rule).Distinct()]);
                }
            }
        }
    }

    /// <summary>Looks up, once for all the rules, each key that is made of the call's own arguments.</summary>
    private void WriteSharedLookups(Search[] searches)
    {
        foreach (Search search in searches)
        {
            AtomPlan start = search.Start!;
            foreach (Step step in search.Steps.Where(step => step.Index?.Table is not null && step.Known.All(key => start.Keys.Contains(key) && channel.Parts.Contains(start.Values[key.Name].Code))))
            {
                KeyTablePlan table = step.Index!.Table!;
                string key = MessageIndex.Tuple(step.Known.Select(variable => start.Read(variable.Name, "arrival", variable.Type)));
                if (!entries.ContainsKey($"{table.Field}[{key}]") && (!table.RunsUserCode || start.Fit is null))
                {
                    string local = entries[$"{table.Field}[{key}]"] = $"_entry{entries.Count + 1}";
                    Code.Line($"int {local} = {table.Field}.Find({key}{StorageEmitter.Blame(table, search.Rule, "arrival")});");
                }
            }
        }
    }

    private void WriteWinner(RulePlan[] rules)
    {
        Code.BlankLine();
        using (Code.If("offered"))
        {
            Code.Line("var match = Contest.End();");
            foreach (RulePlan rule in rules)
            {
                using (Code.If(rules.Length > 1 ? $"match.Rule == {rule.Index}" : null))
                {
                    List<AtomPlan> carried = [.. rule.Carried];
                    bool isCertain = rule.CountTaken(channel) == 1 || channel.Storage == Storage.Count;
                    AtomPlan start = rule.Atoms.Last(atom => atom.Channel == channel);
                    WriteFire(rule, atom => isCertain && atom == start ? null : $"match.SlotOf({carried.IndexOf(atom)})", isCertain);
                }
            }
        }
    }

    /// <param name="rule">The rule that fires.</param>
    /// <param name="slotOf">An atom's slot, or null for the atom that takes the new message.</param>
    /// <param name="isSlotCertain">False if only the contest knows which atom that is.</param>
    private void WriteFire(RulePlan rule, Func<AtomPlan, string?> slotOf, bool isSlotCertain)
    {
        CallerCode caller = CallerOf(channel);
        var inCall = new InCallEmitter(Plan, Code, channel, rule);
        if (channel.Model.Replies && !isSlotCertain)
        {
            Code.Line(caller.RentWaiter);
        }

        // The messages leave only once nothing can fail.
        foreach (AtomPlan atom in rule.Atoms)
        {
            WritePeek(atom, slotOf(atom), mayBeArrival: !isSlotCertain && atom.Channel == channel);
        }

        void WriteRemoval(AtomPlan atom) => WriteRemove(atom, slotOf(atom), mayBeArrival: !isSlotCertain && atom.Channel == channel);
        string? foldCondition = isSlotCertain ? FastPlans.FoldCondition(rule) : null;
        if (foldCondition is not null)
        {
            new FoldEmitter(Plan, Code, channel, rule).Write(foldCondition, atom => slotOf(atom) is null, WriteRemoval);
        }

        string MessageOf(AtomPlan atom) => slotOf(atom) is null ? "arrival" : atom.Local;
        string rent = FiringEmitter.Rent(rule, "Core", MessageOf);

        // A rule that is folded rarely gets here, and a catch block would slow the method for every call.
        if (inCall.IsPossible && isSlotCertain && foldCondition is null)
        {
            using (Code.If(inCall.Condition("Core") + inCall.HasRoom))
            {
                rule.Atoms.ToList().ForEach(WriteRemoval);
                if (inCall.IsCounted)
                {
                    Code.Line("Core.EnterRule();");
                }

                Code.Lines(Exit);
                inCall.Write(
                    "Core",
                    parameter => rule.SourceOf(parameter.Name).Read(parameter.Name, MessageOf(rule.SourceOf(parameter.Name)), parameter.Type),
                    rent,
                    [.. rule.Atoms.Where(atom => atom.Channel.Model.Replies && slotOf(atom) is not null).Select(atom => ($"{atom.Local}.Caller", atom == rule.Answered))]);
            }
        }

        if (channel.Model.Replies && isSlotCertain)
        {
            Code.Line(caller.RentWaiter);
        }

        Code.Line($"var firing = {rent};");
        rule.Atoms.ToList().ForEach(WriteRemoval);
        Code.Line(Unlocking);
        Code.Line($"ExitAndStart(firing, {caller.Waiter});");
        Code.Lines(caller.Wait(mayBePending: false));
    }

    private void WritePeek(AtomPlan atom, string? slot, bool mayBeArrival)
    {
        ChannelPlan taken = atom.Channel;
        if (taken.Storage == Storage.State)
        {
            Code.Line($"long {atom.Local}_age = {(slot is null ? "age" : $"{taken.Field}.Age")};");
        }

        if (slot is not null && taken.Storage != Storage.Count)
        {
            string message = taken.Storage == Storage.State ? $"{taken.Field}.Message" : $"{taken.Field}[{slot}]";
            Code.Line($"var {atom.Local} = {(mayBeArrival ? $"{slot} == {R}Contest.Arrival ? arrival : " : "")}{message};");
        }
    }

    private void WriteRemove(AtomPlan atom, string? slot, bool mayBeArrival)
    {
        ChannelPlan taken = atom.Channel;
        if (slot is not null)
        {
            using (Code.If(mayBeArrival ? $"{slot} != {R}Contest.Arrival" : null))
            {
                Code.Line($"{taken.Remove}({(taken.Storage == Storage.Slab ? slot : "")});");
            }
        }
        else if (taken.Storage == Storage.State)
        {
            Code.Line($"{taken.Field}.Age = age;");
        }
    }
}
