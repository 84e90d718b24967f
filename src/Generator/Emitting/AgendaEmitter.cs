using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes what the runtime's agenda calls: the searches of the triggers, the taking of a match, and the care of timeouts.
/// </summary>
internal sealed class AgendaEmitter(ClassPlan plan, CodeWriter code, MatcherPlan matcher) : Emitter(plan, code)
{
    private readonly List<Search> triggers = matcher.Searches.FindAll(search => search.Seed != Seed.Arrival);

    public void Write()
    {
        WriteSearches();
        WriteTake();
        WriteTimeouts([.. matcher.Channels.SelectMany(channel => channel.Timeouts)]);
        WriteAcceptAll([.. matcher.Channels.Select(channel => channel.Senders).OfType<SenderPlan>()]);
        if (triggers.Exists(search => search.Seed == Seed.Key))
        {
            using (Code.Block("protected override void Sweep()"))
            {
                Code.Lines(matcher.Tables.Select(table => $"{table.Field}.Sweep();"));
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
            foreach (Search search in triggers)
            {
                IntroduceRuleOf(search);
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
        Code.Comment("Takes the messages of the match that the agenda has chosen.");
        using (Code.Block($"protected override {R}Firing Take({R}Candidate match)"))
        using (Code.Block("switch (match.Rule)"))
        {
            foreach (RulePlan rule in triggers.Select(search => search.Rule).Distinct())
            {
                using (Code.Block($"case {rule.Index}: // {rule.Model.Name}"))
                {
                    var match = MatchCode.OfWinner(rule, arrival: null, mayHaveArrival: []);
                    match.WriteCopies(Code);
                    Code.Line($"var firing = {FiringEmitter.Rent(rule, "Core", match.MessageOf)};");
                    match.WriteTaking(Code);
                    Code.Line("return firing;");
                }
            }

            Code.Line("default: throw new global::System.Diagnostics.UnreachableException();");
        }
    }

    private void WriteAcceptAll(SenderPlan[] channels)
    {
        if (channels.Length == 0)
        {
            return;
        }

        using (Code.Block("protected override void AcceptAllSenders()"))
        {
            foreach (SenderPlan senders in channels)
            {
                using (Code.Block($"foreach (int slot in {senders.Field}.OldestFirst())"))
                {
                    Code.Line($"{senders.Accept}(slot);");
                }
            }
        }
    }

    private void WriteTimeouts(TimeoutPlan[] timeouts)
    {
        if (timeouts.Length == 0)
        {
            return;
        }

        string earliest = timeouts.Select(timeout => $"{timeout.Field}.Next").Aggregate((left, right) => $"long.Min({left}, {right})");
        Code.Line($"protected override long NextDeadline => {earliest};");
        Code.BlankLine();
        WriteExpiry("Expire(long deadline)", timeouts, "deadline");
        WriteHurry([.. timeouts.Where(timeout => timeout.IsHurried)]);
        Code.Comment("Gives a time to the messages that were stored without reading the clock.");
        using (Code.Block("protected override void StampWaits(long now)"))
        {
            Code.Lines(timeouts.Select(timeout => $"{timeout.Field}.Stamp(now);"));
        }
    }

    private void WriteHurry(TimeoutPlan[] batches)
    {
        if (batches.Length == 0)
        {
            Code.Line("protected override void Hurry() { } // A drain has no batch to let go early.");
            Code.BlankLine();
            return;
        }

        Code.Comment("A drain lets the batches go that are waiting to fill.");
        WriteExpiry("Hurry()", batches, "long.MaxValue");
    }

    private void WriteExpiry(string method, IEnumerable<TimeoutPlan> timeouts, string until)
    {
        using (Code.Block($"protected override void {method}"))
        {
            foreach (TimeoutPlan timeout in timeouts)
            {
                using (Code.Block($"while ({timeout.Field}.TryExpire({until}, out int slot))"))
                {
                    Code.Line($"{timeout.OnDue}(slot);");
                }
            }
        }
    }
}
