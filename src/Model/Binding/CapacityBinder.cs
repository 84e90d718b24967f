using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Model.Binding;

/// <summary>Reads how many messages a channel may hold, for which key it counts them, and what a call does past that.</summary>
internal static class CapacityBinder
{
    public static Channel Bind(Channel channel, IMethodSymbol method, AttributeData attribute, TypeNames types) => channel with
    {
        Key = channel.Parameters.ToList().FindIndex(parameter => parameter.Name == KeyName(attribute)) is >= 0 and int key ? key : null,
        FullMode = (FullMode)(attribute.Argument("FullMode") as int? ?? 0),
        LimitFrom = FindLimit(method.ContainingType, LimitName(attribute), types) is { } member ? RuleScope.ToMember(member, types) : null,
    };

    public static string? Objection(Channel channel, AttributeData attribute) => ToNames(channel, attribute) ?? ToSettings(channel);

    private static string? KeyName(AttributeData attribute) => attribute.Argument("Key") as string;

    private static string? LimitName(AttributeData attribute) => attribute.Argument("LimitFrom") as string;

    private static ISymbol? FindLimit(INamedTypeSymbol type, string? name, TypeNames types) => name is null ? null : type.BaseTypes()
        .Prepend(type)
        .SelectMany(owner => owner.GetMembers(name))
        .Where(member => types.Compilation.IsSymbolAccessibleWithin(member, type))
        .Concat(type.PrimaryParameters().Where(parameter => parameter.Name == name))
        .FirstOrDefault(member =>
            member.ValueType() is { } value && types.Converts(value, types.Compilation.GetSpecialType(SpecialType.System_Int32)));

    private static string? ToNames(Channel channel, AttributeData attribute) =>
        KeyName(attribute) is { } key && channel.Key is null
            ? $"The Key of '{channel.Name}' must name one of its parameters, and '{key}' is none. "
                + "For a compound key, pass a tuple or a record"
            : LimitName(attribute) is { } limit && channel.LimitFrom is null
            ? $"LimitFrom must name an int field, property or primary constructor parameter of the class, and '{limit}' is none"
            : null;

    private static string? ToSettings(Channel channel) => channel switch
    {
        { FullMode: < FullMode.Throw or > FullMode.DropWrite } =>
            $"The FullMode of '{channel.Name}' must be Throw, Wait, DropOldest or DropWrite",
        { IsStatic: true } and ({ Key: not null } or { LimitFrom: not null } or { FullMode: not FullMode.Throw }) =>
            $"'{channel.Name}' is static, a multimethod, and keeps no messages. Remove Key, LimitFrom and FullMode",
        { Limit: not null, LimitFrom: not null } =>
            $"'{channel.Name}' has both a Limit and a LimitFrom. Remove one",
        { IsState: true } and ({ LimitFrom: not null } or { FullMode: not FullMode.Throw }) =>
            $"The state channel '{channel.Name}' has one message, and refuses a second. "
            + "To keep the latest value, write Limit = 1 and FullMode = JoinFullMode.DropOldest in place of State",
        { Key: not null, IsState: false, HasLimit: false } =>
            $"The Key of '{channel.Name}' says what to count for. Add State = true for one message for each key, or a Limit. "
            + "A rule joins on any parameter without a Key",
        { FullMode: not FullMode.Throw, HasLimit: false } =>
            $"'{channel.Name}' has no limit, so it is never full. Add a Limit or a LimitFrom, or remove its FullMode",
        { FullMode: FullMode.Wait } and ({ Call: CallKind.GoesOn or CallKind.Blocks } or { ReplyType: not null }) =>
            $"The sender of '{channel.Name}' waits for room, and gets no reply. Make it return a plain Task or ValueTask",
        { FullMode: FullMode.Wait, Limit: 0 } =>
            $"With a Limit of 0, '{channel.Name}' would never have room. "
            + "Make it at least 1, or remove Limit and FullMode so that the caller waits for a rule",
        { Drops: true, Replies: true } =>
            $"'{channel.Name}' has a waiting caller, so it cannot drop messages. Make it return void, or use JoinFullMode.Throw",
        _ => null,
    };
}
