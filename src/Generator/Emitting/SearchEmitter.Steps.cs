using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

// One method for each kind of step. Each calls next where its atom has been satisfied.
internal sealed partial class SearchEmitter
{
    private static string Loop(Step step, string? entry, string slot, string? more = null, string? first = null) =>
        $"for (int {slot} = {first ?? step.Index!.First(entry)}; {Calls.All([$"{slot} != 0", more])}; {slot} = "
        + $"{step.Index!.Next(entry, slot)})";

    /// <summary>The entry of the step's key, looked up now unless it is known already. Null if the step has no key.</summary>
    private string? Entry(Step step)
    {
        if (step.Index!.Table is not { } table)
        {
            return null;
        }

        string key = step.Atom.FixedKey ?? KeyOf(step.Known);
        if (!entries.TryGetValue($"{table.Field}[{key}]", out string? entry))
        {
            entries[$"{table.Field}[{key}]"] = entry = step.Atom.Local + (step.Kind == StepKind.ChooseKey ? "Entries" : "Entry");
            string source = step.Known is [var first, ..] ? keys[first].Message : $"default({R}NoMessage)";
            Code.Line($"int {entry} = {table.Field}.Find({key}{Blame(table, Rule, source)});");
        }

        return entry;
    }

    /// <summary>The condition that a slot is in this match already, or null if none of the channel's can be.</summary>
    private string? IsChosen(AtomPlan atom, string slot) =>
        string.Join(
            " || ",
            chosen.Where(other => other.Channel.Overlaps(atom.Channel)).Select(other => IsHeldBy(other, atom.Channel, slot)))
            is { Length: > 0 } condition ? condition : null;

    private string IsHeldBy(AtomPlan holder, ChannelPlan channel, string slot)
    {
        if (holder.Channel == channel)
        {
            return holder.IsGroup ? $"{Matcher.PicksOf(holder)}.Contains({slot})" : $"{slot} == {SlotOf(holder)}";
        }

        string IsSame(string held) => $"{holder.Channel.Field}[{held}].Origin == {channel.Field}[{slot}].Origin";
        return $"(AreOne({holder.Channel.Index}, {channel.Index}) && "
            + $"{(holder.IsGroup ? $"{Matcher.PicksOf(holder)}.Exists(_item => {IsSame("_item")})" : IsSame(SlotOf(holder)))})";
    }

    private void WriteState(Step step, Action next)
    {
        AtomPlan atom = step.Atom;
        string message = MessageOf(atom);
        IEnumerable<string> equalities = step.Known.Select(key => key.Type.HasPlainEquality
            ? Calls.Equality(key.Type, new Value(keys[key].Value, key.Type, IsField: false), atom.Values[key.Name].In(message))
            : $"{R}UserCode.AreEqual({keys[key].Value}, {atom.Read(key.Name, message, key.Type)}, Core, {Rule.Index}, {message})");
        using (Code.If(Calls.All(
        [
            $"{atom.Channel.Field}.IsPending",
            atom.Fit is null ? null : $"{message}.{atom.Fit.Flag}",
            atom.Timeout is null ? null : $"!{atom.Timeout.Field}.IsWaiting({SlotOf(atom)})",
            .. equalities,
        ])))
        {
            Bind(atom, step.Binds, message);
            next();
        }
    }

    private void WriteScan(Step step, Action next)
    {
        AtomPlan atom = step.Atom;
        string slot = SlotOf(atom);
        string? entry = Entry(step);
        string first = step.Seek is null ? step.Index!.First(entry) : WriteSeek(step, entry);
        string? isChosen = IsChosen(atom, slot);
        chosen.Add(atom);
        Bind(atom, step.Binds, MessageOf(atom));
        if (step.Breadth == Breadth.First && isChosen is null)
        {
            using (Code.MergingIf(
                Calls.All([$"{first} is not 0 and var {slot}", atom.TimeoutToTest is null ? null : Conditions.IsDue(atom, slot)])!))
            {
                next();
            }

            return;
        }

        string tries = atom.Local + "Tries";
        if (step.Breadth == Breadth.Few)
        {
            IEnumerable<Step> later = search.Steps.SkipWhile(other => other != step).Skip(1);
            Code.Line($"int {tries} = {1 + later.Count(other => other.Atom.Channel.Overlaps(atom.Channel))};");
        }

        using (Code.Block(Loop(step, entry, slot, step.Breadth == Breadth.Few ? $"{tries} > 0" : null, first)))
        {
            if (isChosen is not null)
            {
                Code.If(isChosen, "continue;");
            }

            WriteStopIfBeaten(step);
            if (step.Breadth == Breadth.Few)
            {
                Code.Line($"{tries}--;");
            }

            if (step.Breadth >= Breadth.Few)
            {
                WithOnward($"{atom.Local}Next", next);
                return;
            }

            next();
            if (step.Breadth == Breadth.First)
            {
                Code.Line("break;");
            }
        }
    }

    private void WriteReadyKey(Step step, Action next)
    {
        string ready = step.Ready!.Field;
        string entry = step.Atom.Local + "Ready";
        string place = step.Atom.Local + "Place";
        BindEntry(step.Atom, step.Ready.Table, entry);
        bool isExact = step.Breadth == Breadth.First;
        using (Code.Block(isExact ? $"if ({ready}.Count > 0)" : $"for (int {place} = 0; {place} < {ready}.Count; {place}++)"))
        {
            Code.Line($"int {entry} = {ready}{(step.Ready.Ordering is not null ? ".First" : isExact ? "[0]" : $"[{place}]")};");
            if (isExact)
            {
                next();
            }
            else
            {
                WithOnward($"{step.Atom.Local}NextKey", next);
            }
        }
    }

    private void WriteChooseKey(Step step, Action next)
    {
        AtomPlan atom = step.Atom;
        MessageIndex whole = Matcher.IndexFor(atom, atom.Keys);
        string slot = atom.Local + "First";
        using (Code.Block(Loop(step, Entry(step), slot)))
        {
            Bind(atom, step.Binds, $"{atom.Channel.Field}[{slot}]");
            string entry = entries[$"{whole.Table!.Field}[{KeyOf(atom.Keys)}]"] = atom.Local + "Entry";
            Code.Line($"int {entry} = {whole.EntryOf(slot)};");
            using (Code.If($"{whole.First(entry)} == {slot}"))
            {
                WithOnward($"{atom.Local}Next", next);
            }
        }
    }

    private void WriteGroup(Step step, Action next)
    {
        AtomPlan atom = step.Atom;
        string slot = atom.Local + "Item";
        string? entry = Entry(step);
        (string least, string? most, string? areValid) = Sizes(atom);
        if (atom.IsCounted)
        {
            int taken = Rule.Atoms.Count(other => other != atom && other.Channel == atom.Channel && !IsArrival(other));
            using (Code.If(Calls.All([areValid, $"{step.Index!.Count(entry)} - {taken} >= {least}"])))
            {
                next();
            }

            return;
        }

        string? isChosen = IsChosen(atom, slot);

        // Checked before any message is picked, so that filling a batch costs O(1) a call.
        string? isDue = atom.Timeout is null ? null : IsOldestDue(step, entry);
        using (Code.If(Calls.All([areValid, least == "0" ? null : $"{step.Index!.Count(entry)} >= {least}", isDue])))
        {
            if (atom.IsCut)
            {
                Code.Line(
                    $"int {SizeOf(atom)} = {(most is null ? step.Index!.Count(entry) : $"int.Min({step.Index!.Count(entry)}, {most})")};");
                next();
                return;
            }

            string picks = Matcher.PicksOf(atom);
            Code.Line($"({picks} ??= new()).Clear();");
            using (Code.Block(Loop(step, entry, slot, most is null ? null : $"{picks}.Count < {most}")))
            using (Code.If(isChosen is null ? null : $"!({isChosen})"))
            {
                Code.Line($"{picks}.Add({slot});");
            }

            chosen.Add(atom);
            using (Code.If(least != "0" && isChosen is not null ? $"{picks}.Count >= {least}" : null))
            {
                next();
            }
        }
    }

    /// <summary>The condition that the oldest message left for a group has waited long enough. An empty group waits for nothing.</summary>
    private string IsOldestDue(Step step, string? entry)
    {
        AtomPlan atom = step.Atom;
        string oldest = atom.Local + "Oldest";
        if (IsChosen(atom, oldest) is { } isChosen)
        {
            Code.Line($"int {oldest} = {step.Index!.First(entry)};");
            using (Code.Block($"while ({oldest} != 0 && ({isChosen}))"))
            {
                Code.Line($"{oldest} = {step.Index.Next(entry, oldest)};");
            }
        }
        else if (atom.Model.IsRequired)
        {
            return Conditions.IsDue(atom, step.Index!.First(entry));
        }
        else
        {
            oldest = step.Index!.First(entry);
        }

        return $"({oldest} == 0 || {Conditions.IsDue(atom, oldest)})";
    }

    private void WriteAbsence(Step step, Action next)
    {
        AtomPlan atom = step.Atom;
        string slot = atom.Local + "Item";
        string? hasKey = ReadClaimedKey(atom);
        string? entry = Entry(step);
        (string forbidden, _, string? isValid) = atom.Model.Size is null ? ("1", null, null) : Sizes(atom);

        // A key whose message the match takes is not free.
        string? isChosen = atom.IsClaim ? null : IsChosen(atom, slot);
        string found = step.Index!.Count(entry);
        if (isChosen is not null || atom.TimeoutToTest is not null)
        {
            found = atom.Local + "Found";
            Code.Line($"int {found} = 0;");

            // As for any group, 'after' asks only of the oldest.
            string? isDue = atom.TimeoutToTest is { } timeout
                ? Calls.Any([$"{found} > 0", isChosen, $"!{timeout.Field}.IsWaiting({slot})"])
                : null;
            using (Code.Block(Loop(step, entry, slot, Calls.All([$"{found} < {forbidden}", isDue]))))
            {
                Code.Line(isChosen is null ? $"{found}++;" : $"{found} += {isChosen} ? 0 : 1;");
            }
        }

        using (Code.If(Calls.All([hasKey, isValid, forbidden == "1" ? $"{found} == 0" : $"{found} < {forbidden}"])))
        {
            next();
        }
    }

    /// <summary>
    /// Reads the member that gives a claim its key, so that taking the match need not. Returns the condition that this went well.
    /// </summary>
    private string? ReadClaimedKey(AtomPlan atom)
    {
        if (atom is not { IsClaim: true, KeyPattern: MemberPattern { Member: var member } })
        {
            return null;
        }

        string hasKey = atom.Local + "HasKey";
        Code.Line($"bool {hasKey} = false;");
        Protect(member.RunsUserCode, "Core", Rule, "", () => Code.Lines([$"{atom.FixedKey} = {Plan.Read(member)};", $"{hasKey} = true;"]));
        return hasKey;
    }

    /// <summary>The bounds of a group, and the condition that those read from members make sense.</summary>
    private (string Least, string? Most, string? AreValid) Sizes(AtomPlan atom)
    {
        GroupSize size = atom.Model.Size!;
        string Read(Amount amount) => amount.Member is { } member ? Plan.Read(member) : $"{amount.Constant}";
        if (size.Least.Member is null && size.Most?.Member is null)
        {
            return (Read(size.Least), size.Most is null ? null : Read(size.Most), null);
        }

        string sizes = atom.Local + "Size";
        Code.Line($"(int Least, int Most) {sizes} = default;");
        Protect(runsUserCode: true, "Core", Rule, "", () => Code.Line(
            $"{sizes} = CheckSize({Read(size.Least)}, {(size.Most is null ? "int.MaxValue" : Read(size.Most))}, mayBeEmpty: "
            + $"{Literals.Of(!atom.Model.IsRequired && !atom.IsAbsence)}, {Literals.Of(atom.Model.Text)});"));
        return ($"{sizes}.Least", $"{sizes}.Most", $"{sizes}.Most > 0");
    }
}
