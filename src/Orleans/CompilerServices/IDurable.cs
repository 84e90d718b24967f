using System.ComponentModel;
using JoinGen.CompilerServices;

namespace JoinGen.Orleans.CompilerServices;

/// <summary>Implemented by every class that is marked <see cref="DurableAttribute"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDurable
{
    /// <summary>The description of the class.</summary>
    static abstract DurableClass Description { get; }
}

/// <summary>A message of a durable class.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDurableMessage : IMessage
{
    /// <summary>What its partition knows it by. Null if no partition delivered it.</summary>
    object? Tag { get; }
}

/// <summary>A <see cref="Firing"/> of a durable class.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDurableFiring
{
    /// <summary>Whether the rule only computes and sends state, so that nobody could tell if it ran twice.</summary>
    bool IsPure { get; }

    /// <summary>The messages of each atom that takes or reads.</summary>
    IDurableMessage[][] GetMatch();
}
