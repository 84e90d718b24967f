using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>JG2019: the class is given options or a clock, and its channels do not use them, or not from the start.</summary>
internal static class UnseenOptions
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow) => flow.Bound.Model switch
    {
        { Options: { } options } => StoredTooLate(flow, options.Name),
        { JoinBase: null, Durability: null } => flow.Bound.Symbol.InstanceConstructors
            .SelectMany(constructor => constructor.Parameters)
            .Select(parameter => Unused(flow, parameter))
            .OfType<Diagnostic>(),
        _ => [],
    };

    private static bool IsOptions(ITypeSymbol type) => type.Is("JoinGen", "JoinOptions");

    private static Diagnostic? Unused(ClassFlow flow, IParameterSymbol parameter)
    {
        string owner = flow.Bound.Symbol.Name;
        bool hasDeadlines = flow.Bound.Rules.Any(rule => rule.Model.Atoms.Any(atom => atom.Delay is not null));
        string? message = parameter.Type switch
        {
            var type
                when IsOptions(type) => $"'{owner}' does not keep '{parameter.Name}', so its channels use the default options. "
                    + "Store it in a field of type JoinOptions",
            INamedTypeSymbol { TypeArguments: [var wrapped] } when IsOptions(wrapped) =>
                $"The channels of '{owner}' do not look inside '{parameter.Name}', and use the default options. "
                + "Store its value in a field of type JoinOptions",
            var type when hasDeadlines && type.Is("System", "TimeProvider") =>
                $"'after' in '{owner}' uses the system's clock, and not '{parameter.Name}'. "
                + $"Add a field 'JoinOptions options = new() {{ TimeProvider = {parameter.Name} }}'",
            _ => null,
        };
        if (message is null)
        {
            return null;
        }

        // What the class uses in any way may be meant for something else, such as another object.
        Diagnostic found = Finding.Of(Warnings.UnseenOptions, parameter.Locations[0], parameter.Name, message);
        bool isIgnored = IsOptions(parameter.Type)
            && flow.BodyOf(parameter.ContainingSymbol) is { } body
            && !body.Mentions.Contains(parameter.Definition());
        return isIgnored ? found : found.AsSuggestion();
    }

    private static IEnumerable<Diagnostic> StoredTooLate(ClassFlow flow, string member)
    {
        bool IsOwnConstructor(ISymbol owner) =>
            owner is IMethodSymbol { MethodKind: MethodKind.Constructor } && owner.ContainingType.IsSame(flow.Bound.Symbol);
        foreach (Body body in flow.Bodies.Where(body => IsOwnConstructor(body.Owner)))
        {
            if (flow.Bound.Symbol.GetMembers(member).SelectMany(body.WritersOf).FirstOrDefault() is not { } store)
            {
                continue;
            }

            IInvocationOperation? early = body.Operations.OfType<IInvocationOperation>()
                .Where(call => call.Syntax.Span.End < store.Syntax.SpanStart && !call.IsDeferred())
                .FirstOrDefault(call => call.Instance.IsThis() && flow.ChannelsIn(flow.Reach(call.Target()!)).Any());
            if (early is not null)
            {
                string message =
                    $"This call comes before '{member}' is set, so it runs with the default clock and scheduler. Set '{member}' first";
                yield return Finding.Of(Warnings.UnseenOptions, early.Syntax.GetLocation(), member, message).AsSuggestion();
            }
        }
    }
}
