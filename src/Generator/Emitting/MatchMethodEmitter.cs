using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes a one-way call's searches as methods of their own, so that the call reads as a list of the rules that it tries.
/// That suits a call whose every match becomes a firing, and whose rules need no contest.
/// </summary>
internal sealed class MatchMethodEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private readonly List<(Search Search, string Name)> methods = [];

    public bool IsSuited =>
        channel.Model.Call == CallKind.GoesOn
        && channel.Completions.All(search => !search.Start!.MayBeOutranked && !FireEmitterOf(search).HasShortWay)
        && channel.Completions.GroupBy(search => search.Rule.Rank).All(rivals => !ArrivalEmitter.NeedsContest([.. rivals]));

    /// <summary>What the searches need of the call's locals.</summary>
    private IEnumerable<(string Type, string Name)> Parameters =>
    [
        (channel.Message, "arrival"),
        .. channel.IsSlot ? [("long", "age")] : Array.Empty<(string, string)>(),
        .. channel.Lookups.Select(lookup => ("int", lookup.Entry)),
    ];

    /// <summary>Writes the calls of the methods, best rule first, and the start of the first firing that one returns.</summary>
    public void WriteCalls()
    {
        foreach (Search search in channel.Completions)
        {
            IntroduceRuleOf(search);
            string name = Plan.Names.New($"Match{NameScope.Pascal(search.Rule.Model.Name)}With{NameScope.Pascal(channel.Model.Name)}");
            string call = $"{name}({Calls.List(Parameters.Select(parameter => parameter.Name))})";
            Code.Line(methods.Count == 0 ? $"{R}Firing? firing = {call};" : $"firing ??= {call};");
            methods.Add((search, name));
        }

        using (Code.If("firing is not null"))
        {
            FireEmitterOf(methods[0].Search).WriteStart();
        }
    }

    public void WriteMethods()
    {
        foreach ((Search search, string name) in methods)
        {
            Code.Comment($"Takes the other messages of {search.Rule.Model.Name}, if they are all there.");
            Code.Line(Calls.MethodImpl("AggressiveInlining"));
            string parameters = Calls.List(Parameters.Select(parameter => $"{parameter.Type} {parameter.Name}"));
            using (Code.Block($"private {R}Firing? {name}({parameters})"))
            {
                SearchEmitter emitter = ArrivalEmitter.SearchOf(Plan, Code, channel, search);
                emitter.Write(() => new FireEmitter(Plan, Code, channel, emitter.FirstFound()).WriteReturnOfFiring(), isAlone: true);
                Code.Line("return null;");
            }
        }
    }

    private FireEmitter FireEmitterOf(Search search) =>
        new(Plan, Code, channel, ArrivalEmitter.SearchOf(Plan, Code, channel, search).FirstFound());
}
