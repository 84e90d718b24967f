using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes a call's search for the best match that takes its message, rank by rank, before that message is stored.</summary>
internal sealed class ArrivalEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    /// <summary>Whether the matches of some searches of one rank must be compared, so that the first one found will not do.</summary>
    public static bool NeedsContest(Search[] rivals) =>
        !rivals.All(search => search.FindsBestFirst && rivals.All(other => other == search || search.Excludes(other)));

    /// <summary>A search that uses the key entries which the call has looked up.</summary>
    public static SearchEmitter SearchOf(ClassPlan plan, CodeWriter code, ChannelPlan channel, Search search) =>
        new(plan, code, search, channel.Lookups.ToDictionary(lookup => $"{lookup.Table.Field}[{lookup.Key}]", lookup => lookup.Entry));

    public void Write()
    {
        WriteRanks(channel.Completions.Where(search => !search.Start!.MayBeOutranked));

        Search[] contestable = [.. channel.Completions.Where(search => search.Start!.MayBeOutranked)];
        if (contestable.Length == 0)
        {
            return;
        }

        int lastRank = contestable[^1].Rule.Rank;
        string?[] rivals = [.. channel.Atoms
            .Where(atom => atom.OnArrival == ArrivalEffect.Triggers && atom.Rule.Rank <= lastRank)
            .Select(Conditions.MayFitArrival)];
        Code.BlankLine();
        Code.Comment("If a rule that ranks as high may want the message stored, the agenda must choose.");
        Code.Line($"isContested = {(rivals.Contains(null) ? "true" : Calls.Any(rivals))};");
        using (Code.If("!isContested"))
        {
            WriteRanks(contestable);
        }
    }

    private void WriteRanks(IEnumerable<Search> searches)
    {
        foreach (Search[] rivals in searches.GroupBy(search => search.Rule.Rank).Select(rivals => rivals.ToArray()))
        {
            if (NeedsContest(rivals))
            {
                WriteContest(rivals);
            }
            else
            {
                Array.ForEach(rivals, WriteFirstFound);
            }
        }
    }

    private SearchEmitter Begin(Search search)
    {
        IntroduceRuleOf(search);
        return SearchOf(Plan, Code, channel, search);
    }

    private void WriteFirstFound(Search search)
    {
        SearchEmitter emitter = Begin(search);
        bool isAlone = channel.Completions.Count() == 1;
        emitter.Write(() => new FireEmitter(Plan, Code, channel, emitter.FirstFound()).Write(), isAlone);
    }

    private void WriteContest(Search[] rivals)
    {
        Code.BlankLine();
        using (Code.Block())
        {
            Code.Line("bool offered = false;");
            foreach (Search search in rivals)
            {
                Begin(search).Write(fire: null);
            }

            Code.BlankLine();
            using (Code.If("offered"))
            {
                Code.Line("var match = Contest.End();");
                IGrouping<RulePlan, AtomPlan>[] rules = [.. rivals.GroupBy(search => search.Rule, search => search.Start!)];
                foreach (IGrouping<RulePlan, AtomPlan> starts in rules)
                {
                    using (Code.If(rules.Length > 1 ? $"match.Rule == {starts.Key.Index}" : null))
                    {
                        bool isCertain = starts.Count() == 1 || channel.Storage == Storage.Count;
                        new FireEmitter(
                            Plan,
                            Code,
                            channel,
                            MatchCode.OfWinner(starts.Key, isCertain ? starts.Last() : null, isCertain ? [] : [.. starts])).Write();
                    }
                }
            }
        }
    }
}
