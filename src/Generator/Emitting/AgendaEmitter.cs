using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes what the runtime's agenda calls: the searches, the taking of a match, and the ripening of timeouts.</summary>
internal sealed class AgendaEmitter(ClassPlan plan, CodeWriter code, GroupPlan group) : Emitter(plan, code)
{
    public void Write()
    {
        WriteSearches();
        WriteTake();
        WriteTimeouts();
        if (group.Tables.Count > 0)
        {
            using (Code.Block("protected override void Sweep()"))
            {
                group.Tables.ForEach(table => Code.Line($"{table.Field}.Sweep();"));
            }
        }
    }

    private void WriteSearches()
    {
        Code.BlankLine();
        Code.Comment("Each search offers the matches that one change can have made. The agenda fires the best of all that are offered.");
        using (Code.Block("protected override void Search(int search, int subject)"))
        using (Code.Block("switch (search)"))
        {
            RulePlan? previous = null;
            foreach (Search search in group.Searches)
            {
                if (search.Rule != previous)
                {
                    Introduce(search.Rule, previous);
                }

                previous = search.Rule;
                using (Code.Block($"case {search.Number}:"))
                {
                    new SearchEmitter(Plan, Code, search, []).Write(fire: null);
                    Code.Line("break;");
                }
            }
        }
    }

    private void WriteTake()
    {
        using (Code.Block($"protected override {R}Firing Take({R}Candidate match)"))
        using (Code.Block("switch (match.Rule)"))
        {
            foreach (RulePlan rule in group.Rules)
            {
                using (Code.Block($"{(rule == group.Rules[^1] ? "default" : $"case {rule.Index}")}: // {rule.Model.Name}"))
                {
                    List<AtomPlan> carried = [.. rule.Carried];
                    foreach (AtomPlan atom in carried)
                    {
                        WritePeek(atom, carried.IndexOf(atom));
                    }

                    // The messages leave only once nothing can fail.
                    Code.Line($"var firing = {FiringEmitter.Rent(rule, "Core", atom => atom.Local)};");
                    foreach (AtomPlan atom in rule.Taken)
                    {
                        WriteRemove(atom, carried.IndexOf(atom));
                    }

                    Code.Line("return firing;");
                }
            }
        }
    }

    private void WritePeek(AtomPlan atom, int position)
    {
        ChannelPlan channel = atom.Channel;
        if (atom.IsGroup)
        {
            Code.Line($"int[] {atom.Local}_slots = match.SlotsOf({position});");
            Code.Line($"var {atom.Local} = global::System.Array.ConvertAll({atom.Local}_slots, slot => {channel.Field}[slot]);");
        }
        else if (channel.Storage == Storage.Slab)
        {
            Code.Line($"var {atom.Local} = {channel.Field}[match.SlotOf({position})];");
        }
        else
        {
            Code.Line($"var ({atom.Local}_age, {atom.Local}) = ({channel.Field}.Age, {channel.Field}.Message);");
        }
    }

    private void WriteRemove(AtomPlan atom, int position)
    {
        ChannelPlan channel = atom.Channel;
        using (atom.IsGroup ? Code.Block($"foreach (int slot in {atom.Local}_slots)") : default)
        {
            Code.Line($"{channel.Consume}({(atom.IsGroup ? "slot" : channel.Storage == Storage.Slab ? $"match.SlotOf({position})" : "")});");
        }
    }

    private void WriteTimeouts()
    {
        Timeout[] timeouts = [.. group.Channels.SelectMany(channel => channel.Timeouts)];
        if (timeouts.Length == 0)
        {
            return;
        }

        Code.Line($"protected override long NextDeadline => {timeouts.Select(timeout => timeout.Field + ".Next").Aggregate((left, right) => $"long.Min({left}, {right})")};");
        Code.BlankLine();
        WriteExpiry("Expire(long deadline)", timeouts, "deadline");
        WriteExpiry("Hurry()", [.. timeouts.Where(timeout => timeout.IsHurried)], "long.MaxValue");
    }

    private void WriteExpiry(string method, Timeout[] timeouts, string until)
    {
        using (Code.Block($"protected override void {method}"))
        {
            foreach (Timeout timeout in timeouts)
            {
                using (Code.Block($"while ({timeout.Field}.TryExpire({until}, out int slot))"))
                {
                    foreach (AtomPlan atom in group.Rules.SelectMany(rule => rule.Atoms).Where(atom => atom.Timeout == timeout && atom.Trigger is not null && !atom.IsAbsence))
                    {
                        Code.Line(StorageEmitter.Raise(atom, "slot", $"{atom.Channel.Field}[slot]"));
                    }
                }
            }
        }
    }
}
