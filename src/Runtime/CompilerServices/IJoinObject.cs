using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>Implemented by every join class, for <see cref="Joins.Of"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IJoinObject
{
    /// <summary>The core of the most derived join class.</summary>
    JoinCore Core { get; }
}

/// <summary>Lets a join class reach the core of its base class, whose <see cref="IJoinObject"/> it hides.</summary>
/// <typeparam name="TClass">The base class.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IJoinObject<TClass>
{
    /// <summary>The core of <typeparamref name="TClass"/>.</summary>
    JoinCore Core { get; }
}
