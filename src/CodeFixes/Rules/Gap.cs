using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.CodeFixes.Rules;

/// <summary>The calls of one channel that no rule takes, and the rules that could take them.</summary>
internal sealed class Gap(BoundClass bound, int channel, ShortNames names)
{
    private readonly Rule[] users = [.. bound.Model.Rules.Where(rule => rule.Atoms.Any(atom => atom.Channel == channel))];

    private Channel Channel => bound.Model.Channels[channel];

    private IEnumerable<Pattern> Anything => Channel.Parameters.Select(_ => AnyPattern.Instance);

    /// <summary>The state that all the channel's rules take or read, which a new one will need too.</summary>
    private IEnumerable<Atom> SharedState => users.Take(1).SelectMany(rule => rule.Atoms).Where(atom =>
        bound.Model.Channels[atom.Channel].IsState
            && users.All(rule => rule.Atoms.Any(other => other.Channel == atom.Channel && other.Kind == atom.Kind)));

    /// <summary>The plainest first: the example alone, a catch-all, and exactly what the others leave.</summary>
    public IEnumerable<NewRule> Rules(string? example)
    {
        if (example is not null && users.Length > 0)
        {
            yield return Rule(0, rule => rule.Add(Channel, example));
        }

        // A catch-all would steal the messages that another rule waits with.
        if (users.All(NeverWaits))
        {
            yield return Rule(users.Select(rule => rule.Rank.Priority).Append(0).Min(), rule => rule.Add(Channel, Anything));
        }

        Atom[] atoms = [.. users.SelectMany(rule => rule.Atoms).Where(atom => atom.Channel == channel)];
        if (atoms.Any(atom => atom.AllPatterns.OfType<VariablePattern>().GroupBy(variable => variable.Name).Any(uses => uses.Count() > 1)))
        {
            yield break;
        }

        Pattern[][] covered = [.. atoms.Select(atom =>
            atom.Arguments.Select(argument => argument.MapVariables(_ => AnyPattern.Instance).Conjuncts().And()).ToArray())];
        int[] tested =
            [.. Enumerable.Range(0, Channel.Parameters.Count).Where(i => covered.Any(arguments => arguments[i] is not AnyPattern))];
        if (tested is [int only])
        {
            yield return Rule(
                0,
                rule =>
                    rule.Add(Channel, Anything.Select((any, i) => i == only ? NoneOf(covered.Select(arguments => arguments[i])) : any)));
        }
        else if (tested.Length > 1 && !atoms.Any(atom => atom.AllPatterns.OfType<MemberPattern>().Any()))
        {
            yield return Rule(0, rule =>
            {
                Pattern[] variables = rule.Add(Channel, Anything);
                var writer = new PatternWriter(names);
                rule.Guard = $"{writer.Write(Tuple(variables))} is {writer.Write(NoneOf(covered.Select(Tuple)))}";
            });
        }

        Pattern Tuple(Pattern[] arguments) =>
            new PartsPattern(
                [.. tested.Select(i => new Part("", "", Channel.Parameters[i].Type, arguments[i]))],
                IsPositional: true,
                TestsShape: false,
                CallsUser: false);
    }

    private static NotPattern NoneOf(IEnumerable<Pattern> patterns) =>
        new(patterns.Distinct().Aggregate((left, right) => new OrPattern(left, right)));

    private static bool TestsNothing(Atom atom, Rule rule) =>
        atom.Delay is null
            && atom.AllPatterns.All(pattern =>
                pattern is AnyPattern || (pattern is VariablePattern variable && rule.VariableNamed(variable.Name).Atoms.Count == 1));

    private bool NeverWaits(Rule rule) =>
        rule.Atoms.Count == 1 + SharedState.Count()
            && (rule.Guard is null || rule.Atoms.Count == 1)
            && rule.Atoms.All(atom => atom.Channel == channel ? atom.IsPlain : TestsNothing(atom, rule));

    private NewRule Rule(int priority, Action<NewRule> addCall)
    {
        var rule = new NewRule(bound, names, priority);
        addCall(rule);
        foreach (Atom atom in SharedState)
        {
            rule.Add(bound.Model.Channels[atom.Channel], atom.Arguments.Select(_ => AnyPattern.Instance), atom.Kind);
        }

        return rule;
    }
}
