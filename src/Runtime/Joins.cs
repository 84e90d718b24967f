using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>The way in to a join object's rules, pending messages and lifetime.</summary>
public static class Joins
{
    /// <summary>Gives access to a join object.</summary>
    /// <param name="instance">An instance of a class with <see cref="JoinAttribute">channels</see>.</param>
    /// <exception cref="ArgumentException">The object's class has no channel.</exception>
    public static JoinView Of(object instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return instance is IJoinObject joinObject
            ? new JoinView(joinObject.Core)
            : throw new ArgumentException($"{instance.GetType()} is not a join class: it has no [Join] method.", nameof(instance));
    }
}
