using System.ComponentModel;
using JoinGen.CompilerServices;

namespace JoinGen.Orleans.CompilerServices;

/// <summary>A channel of a <see cref="DurableClass"/>.</summary>
/// <param name="index">Its index in the rule table.</param>
/// <param name="parameters">The types of a message's parts.</param>
/// <param name="reply">The type of the reply, which may be <see langword="void"/>. Null if it is one-way.</param>
/// <param name="key">The position of the part that picks the partition, or -1.</param>
/// <param name="make">Makes a message from its parts and its tag.</param>
/// <param name="deliver">Hands a message to an object's dispatch code.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DurableChannel(
    int index,
    Type[] parameters,
    Type? reply,
    int key,
    Func<object?[], object?, IDurableMessage> make,
    Action<object, IDurableMessage, RemoteCaller?> deliver)
{
    internal int Index => index;

    internal Type[] Parameters => parameters;

    internal Type? Reply => reply;

    internal int Key => key;

    internal Func<object?[], object?, IDurableMessage> Make => make;

    internal Action<object, IDurableMessage, RemoteCaller?> Deliver => deliver;

    /// <summary>Such as <c>Placed/2</c>: overloads differ in their number of parameters.</summary>
    internal string StoredName { get; private set; } = "";

    /// <summary>Whether its values are sure to come back from JSON as they went, so that there is no need to try.</summary>
    internal bool HasOnlyNumbers { get; } = Array.TrueForAll(parameters, type => type.IsPrimitive && type != typeof(char));

    internal string Name { get; private set; } = "";

    internal bool IsState { get; private set; }

    /// <summary>The position of the part for each of whose values a state has a message, or -1.</summary>
    internal int StateKey { get; private set; }

    internal void BelongTo(RuleTable table)
    {
        ChannelRow row = table.Channels[index];
        Name = row.Name;
        StoredName = $"{row.Name}/{parameters.Length}";
        IsState = row.IsState;
        StateKey = row.Key;
    }
}
