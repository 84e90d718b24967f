using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Model.Binding;

/// <summary>Reads <c>[Durable]</c>.</summary>
internal static class DurableBinder
{
    private const int DefaultPartitions = 16, MostPartitions = 4096, LongestName = 200, MostHoursForIds = 87_660;

    public static AttributeData? AttributeOf(INamedTypeSymbol type) =>
        type.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.Is("JoinGen.Orleans", "DurableAttribute"));

    public static string? KeyName(AttributeData attribute) => attribute.Argument("PartitionBy") as string;

    public static int KeyOf(Channel channel, string? name) => channel.Parameters.ToList().FindIndex(parameter => parameter.Name == name);

    /// <summary>The class's model, made durable if it is marked and nothing stands in the way.</summary>
    public static JoinClass Bind(BoundClass bound)
    {
        JoinClass model = bound.Model;
        if (!model.IsValid || AttributeOf(bound.Symbol) is not { } attribute || Objections(bound, attribute).Any())
        {
            return model;
        }

        INamedTypeSymbol[] nesting = [.. ShellBinder.Nesting(bound.Symbol).Reverse()];
        string access = nesting.All(type => type.DeclaredAccessibility == Accessibility.Public) ? "public" : "internal";
        IEnumerable<RemoteChannel> channels = bound.Channels.Select((method, index) => new RemoteChannel(
            index,
            KeyOf(model.Channels[index], KeyName(attribute)),
            method.DeclaredAccessibility == Accessibility.Public ? "public" : IsSeenInAssembly(method) ? "internal" : null,
            [.. method.Parameters.Select(DefaultOf)]));
        return model with
        {
            Channels = [.. model.Channels.Select(channel => channel with { IsDurable = !channel.IsStatic })],
            Durability = new Durability(
                attribute.Argument("Name") as string ?? bound.Symbol.ToDisplayString(),
                KeyName(attribute) is null ? 1 : attribute.Argument("Partitions") as int? ?? DefaultPartitions,
                $"{access} static class {string.Join("_", nesting.Select(type => type.Name))}ClientExtensions",
                [.. channels.Where(channel => !model.Channels[channel.Index].IsStatic)]),
        };
    }

    /// <summary>What keeps a class from living in a grain, each with the symbol to blame.</summary>
    public static IEnumerable<(ISymbol Symbol, string Reason)> Objections(BoundClass bound, AttributeData attribute)
    {
        if ((ToClass(bound) ?? ToSettings(attribute) ?? ToPolicies(attribute)) is { } objection)
        {
            yield return (bound.Symbol, $"'{bound.Symbol.Name}' cannot be durable: {objection}");
        }

        foreach (Channel channel in bound.Model.Channels.Where(channel => channel.Open is not null))
        {
            yield return (bound.Symbol.GetMembers(channel.Name).FirstOrDefault() ?? bound.Symbol,
                $"The open channel '{channel.Name}' lives in one process. Make it a [Join] method, and pass a JoinClient to its senders");
        }

        foreach (IMethodSymbol method in bound.Channels.Where((_, index) =>
            bound.Model.Channels[index] is { Call: CallKind.Blocks, IsStatic: false }))
        {
            yield return (method,
                $"The channel '{method.Name}' blocks its caller, which would stop the whole grain. Make it return a Task or a ValueTask");
        }

        foreach (IMethodSymbol method in bound.Channels.Where((_, index) => bound.Model.Channels[index].WaitsForRoom))
        {
            yield return (method,
                $"A sender of '{method.Name}' cannot wait for room, since a durable call is stored or refused at once. "
                + "Use JoinFullMode.Throw, and send again later");
        }
    }

    private static string? ToClass(BoundClass bound) => bound.Symbol switch
    {
        _ when bound.Model.Channels.All(channel => channel.IsStatic) => "its channels are all static, and keep no messages",
        { IsAbstract: true } => "it is abstract, and a silo must make it",
        { IsGenericType: true } => "it is generic, and stored messages need a fixed type",
        _ when bound.Model.JoinBase is not null => "it inherits channels. Declare them all in one class",
        var type when !ShellBinder.Nesting(type).All(IsSeenInAssembly) => "its client cannot see it. Make it internal",
        _ => null,
    };

    private static string? ToSettings(AttributeData attribute) => (attribute.Argument("Name"), attribute.Argument("Partitions")) switch
    {
        (string name, _) when name.Length is 0 or > LongestName || name.Contains('/') =>
            $"its Name must have 1 to {LongestName} characters, and no '/'",
        (_, int) when KeyName(attribute) is null => "it has Partitions and no PartitionBy. Name the parameter that its rules join on",
        (_, int and (< 1 or > MostPartitions)) => $"Partitions must be from 1 to {MostPartitions}",
        _ => null,
    };

    private static string? ToPolicies(AttributeData attribute) => (attribute.Argument("MaxAttempts"),
        attribute.Argument("KeepIdsForHours")) switch
    {
        (int and < 1, _) => "MaxAttempts must be at least 1. Leave it out to have no limit",
        (_, double and not (> 0 and <= MostHoursForIds)) => $"KeepIdsForHours must be more than 0, and at most {MostHoursForIds}",
        _ => null,
    };

    private static bool IsSeenInAssembly(ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Internal or Accessibility.ProtectedOrInternal;

    private static string DefaultOf(IParameterSymbol parameter) =>
        !parameter.HasExplicitDefaultValue
            ? ""
            : " = " + (parameter.ExplicitDefaultValue is { } value ? Literals.Of(value, parameter.Type.Unwrapped()) : "default");
}
