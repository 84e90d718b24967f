using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the method that notes whether a key is ready, and its place among those that are.</summary>
internal sealed class ReadySetEmitter(ClassPlan plan, CodeWriter code, ReadySet ready) : Emitter(plan, code)
{
    public void Write()
    {
        Code.BlankLine();
        Code.Comment($"A key is ready once it has {string.Join(" & ", ready.Members.Select(member => member.Atom.Model.Text))}.");
        using (Code.Block($"private void {ready.Update}(int entry)"))
        {
            Code.Line($"bool _isReady = {Calls.All([.. Counts(), .. Deadlines()])};");
            if (ready.Ordering is { } order)
            {
                Code.Line($"{ready.Field}.RemoveIfPresent(entry);");
                string place = OrderEmitter.SortKey(order, FirstMessageOf);
                Code.If("_isReady", [$"{ready.Field}.Reserve(entry);", $"{ready.Field}.Add(entry, {place}, {OldestAge()});"]);
            }
            else
            {
                Code.Line($"{ready.Field}.Set(entry, _isReady ? {OldestAge()} : 0);");
            }
        }

        if (ready.Ordering is { } shared)
        {
            new OrderEmitter(Plan, Code, shared.Rule).WriteSortKey(shared);
        }
    }

    private IEnumerable<string> Counts() =>
        from same in ready.Members.GroupBy(member => (member.Index, member.Atom.IsAbsence))
        let needed = same.Sum(member => member.Atom.Model.Size?.Least.Constant ?? 1)
        select $"{same.Key.Index.Count("entry")} {(same.Key.IsAbsence ? "== 0" : $">= {needed}")}";

    private IEnumerable<string> Deadlines() => ready.Members
        .Where(member => ReadySet.AsksOldestOnly(member.Atom))
        .Select(member => Conditions.IsDue(member.Atom, member.Index.First("entry")));

    private string FirstMessageOf(AtomPlan atom) =>
        $"{atom.Channel.Field}[{ready.Members.First(member => member.Atom == atom).Index.First("entry")}]";

    private string OldestAge() => ready.Members
        .Where(member => member.Atom.Model.Kind.Takes())
        .Select(member => $"{member.Atom.Channel.Field}.AgeOf({member.Index.First("entry")})")
        .Distinct()
        .DefaultIfEmpty("1")
        .Aggregate((left, right) => $"long.Min({left}, {right})");
}
