using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>The way in to a join object's rules, pending messages and lifetime.</summary>
public static class Joins
{
    /// <summary>Gives access to a join object.</summary>
    /// <param name="instance">An instance of a class with <see cref="JoinAttribute">channels</see> or rules, or an open channel.</param>
    /// <exception cref="ArgumentException">The object's class has no channel.</exception>
    public static JoinView Of(object instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return instance is IJoinObject joinObject
            ? new JoinView(joinObject.Core)
            : throw new ArgumentException(
                $"{instance.GetType()} is not a join class: it has no [Join] method, and no rule for an open channel.",
                nameof(instance));
    }

    /// <summary>
    /// Makes an object's rules over open channels count, from now until the result is disposed or the object is closed.
    /// Among equal matches, the object that was attached first wins.
    /// </summary>
    /// <param name="instance">
    /// An instance of a class with a rule that names a <see cref="JoinChannel"/> member. Its members are read now.
    /// </param>
    /// <returns>What detaches it. Until then, its channels keep the object alive.</returns>
    /// <exception cref="InvalidOperationException">The object is attached already, names no open channel, or has null for one.</exception>
    public static IDisposable Attach(object instance) => Attachment.Of(Of(instance).Core);
}
