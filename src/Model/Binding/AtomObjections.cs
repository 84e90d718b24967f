using JoinGen.Model.Rules;

namespace JoinGen.Model.Binding;

/// <summary>The atoms that can be written but have no meaning, each with what to write instead.</summary>
internal static class AtomObjections
{
    public static string? To(Atom atom, Channel channel) => ToAny(atom, channel) ?? atom.Kind switch
    {
        AtomKind.Take => null,
        AtomKind.Read => channel.Replies
            ? $"'{channel.Name}' has a waiting caller, so it cannot be read with '?'. Take it, or read a one-way channel"
            : null,
        AtomKind.Absence => ToAbsence(atom, channel),
        AtomKind.Borrow => ToBorrowing(atom, channel),
        AtomKind.Claim => ToClaim(atom, channel),
    };

    private static string? ToAny(Atom atom, Channel channel) => atom switch
    {
        { IsPlain: false } or { ReplyName: not null } or { Kind: AtomKind.Borrow } when channel.IsStatic =>
            $"'{channel.Name}' is static, so no call of it ever waits: its atom can have only arguments",
        { Size: not null, Kind: not AtomKind.Claim } when channel is { IsState: true, Key: null } =>
            $"'{channel.Name}' is a state channel and has at most one message, so it cannot form a group",
        { Kind: AtomKind.Absence or AtomKind.Claim, ReplyName: not null } =>
            "An absent message has no caller, so '->' has nobody to answer",
        { ReplyName: not null } when channel.FullMode == FullMode.Wait =>
            $"The sender of '{channel.Name}' goes on once there is room, so '->' has nobody to answer. "
            + "Remove '->', or the channel's FullMode",
        { ReplyName: not null } when !channel.Replies =>
            $"'{channel.Name}' is one-way, so '->' has nobody to answer. Make it return a ValueTask",
        { IsOldest: true, Size: not null } =>
            "A group always takes its oldest messages. Remove 'oldest'",
        { TokenName: not null } and ({ Kind: not AtomKind.Take } or { Size: not null }) =>
            $"A rule can have the token of one caller, whose message it takes. Remove '{atom.TokenName}' from this atom",
        _ => null,
    };

    private static string? ToAbsence(Atom atom, Channel channel) => atom.Size is { } size
        && (size.Least != size.Most || size.Least == new Amount(0))
        ? $"An absent group has one size, at least 1: '!{channel.Name}{{3}}' means that fewer than 3 are pending"
        : null;

    private static string? ToBorrowing(Atom atom, Channel channel) => (atom, channel) switch
    {
        (_, { Replies: true }) =>
            $"'{channel.Name}' has a waiting caller, so its message cannot come back. Remove 'using', or borrow from a one-way channel",
        (_, { Open: not null }) =>
            $"'{channel.Name}' is an open channel, which cannot be borrowed from. Take its message, and send it again in a 'finally'",
        (_, { FullMode: FullMode.DropOldest }) =>
            $"'{channel.Name}' drops its oldest message, which may be the one that is out. Remove 'using', or choose another FullMode",
        ({ Size: not null, Delay: not null }, _) =>
            "A borrowed group takes no 'after'. Put the 'after' on another atom, or borrow one message",
        _ => null,
    };

    private static string? ToClaim(Atom atom, Channel channel)
    {
        if (atom.Size is not null || atom.Delay is not null)
        {
            return $"'!' on the state channel '{channel.Name}' claims a key that is free now, so it takes no count and no 'after'. "
                + "Remove them";
        }

        if (atom.Arguments.Where((_, position) => position != channel.Key).Any(argument => argument is not AnyPattern))
        {
            return $"'!' on the state channel '{channel.Name}' claims a free key, which has no value to test. "
                + $"Write '_' for each argument{(channel.Key is null ? "" : " but the key")}";
        }

        return channel.Key is int key
            && atom.Arguments[key] is not (VariablePattern or ConstantPattern { Operator: "==" } or MemberPattern { Operator: "==" })
            ? $"'!' on the state channel '{channel.Name}' claims one key. "
                + $"Write a constant, a 'this.member' or a variable of another atom for '{channel.Parameters[key].Name}'"
            : null;
    }
}
