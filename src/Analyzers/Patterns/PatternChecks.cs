using System.Collections.Immutable;
using JoinGen.Analyzers.Spaces;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Patterns;

/// <summary>JG2001 to JG2003. Each is a question about the values that patterns admit, and an undecided one says nothing.</summary>
internal sealed class PatternChecks(BoundClass bound, CancellationToken cancellationToken)
{
    private readonly Budget budget = new(cancellationToken);

    public IEnumerable<Diagnostic> Run()
    {
        var reachability = new Reachability(bound, budget);
        var ambiguity = new Ambiguity(bound, budget);
        List<BoundRule> live = [];
        foreach (BoundRule rule in bound.Rules)
        {
            if (reachability.WhyNever(rule) is (string reason, var rivals))
            {
                yield return Report(
                    Warnings.Unreachable,
                    rule.Source.Locate(),
                    rivals,
                    null,
                    $"'{rule.Model.Name}' can never fire: {reason}");
                continue;
            }

            if (live
                .Select(earlier => (earlier, Call: ambiguity.SharedCall(earlier, rule)))
                .FirstOrDefault(found => found.Call is not null) is ({ } first, { } call))
            {
                yield return Report(
                    Warnings.Ambiguous,
                    rule.Source.Locate(),
                    [first],
                    call,
                    $"'{call}' fits both '{first.Model.Name}' and '{rule.Model.Name}' equally well, so only their order of declaration "
                    + "decides. Add a rule for that call, or give one a Priority");
            }

            live.Add(rule);
        }

        for (int channel = 0; channel < bound.Channels.Count; channel++)
        {
            if (bound.Channels[channel].DeclaredAccessibility != Accessibility.Private && UncoveredCall(channel) is { } call)
            {
                string outcome = bound.Model.Channels[channel].Replies
                    ? "would throw UnmatchedCallException"
                    : "would stay pending for ever";
                yield return Report(
                    Warnings.Uncovered,
                    bound.Channels[channel].Locations[0],
                    [],
                    call,
                    $"No rule takes '{call}', which {outcome}. Add a rule for it");
            }
        }
    }

    private static Diagnostic Report(
        DiagnosticDescriptor descriptor,
        Location location,
        IEnumerable<BoundRule> rivals,
        string? call,
        string message) =>
        Diagnostic.Create(
            descriptor,
            location,
            rivals.Select(rival => rival.Source.Locate()),
            ImmutableDictionary<string, string?>.Empty.Add("Call", call),
            message);

    /// <summary>A message that no atom's own pattern admits. Guards and other atoms are given the benefit of the doubt.</summary>
    private string? UncoveredCall(int channel)
    {
        var space = new Space(bound);
        Message message = space.NewMessage(channel);
        IEnumerable<Formula> atoms = bound.Rules.SelectMany(rule =>
            rule.Model.Atoms.Where(atom => atom.Channel == channel).Select(atom => space.Fits(rule.Model, [(atom, message)]).Formula));
        return new Solver(space, Realism.KnownTypes, budget).FindExample(!Formula.Any(atoms))?.Show([message]);
    }
}
