using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using JoinGen.Orleans.Calling;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans;

/// <summary>
/// Gives clients to objects that were made with <see langword="new"/>, for unit tests and the explorer. Nothing is stored, and nothing
/// commits: a call through <c>OnCommit()</c> arrives at once, and a failing rule does what it does in any ordinary object.
/// </summary>
public sealed class LocalObjects
{
    private readonly ConcurrentDictionary<(DurableClass, string), LocalConnection> connections = new();

    /// <summary>Starts with no objects.</summary>
    public LocalObjects()
    {
        Grains = DispatchProxy.Create<IGrainFactory, Factory>();
        ((Factory)Grains).Objects = this;
    }

    /// <summary>For a class that makes its clients itself. Only <see cref="DurableJoins.GetJoinClient"/> works on it.</summary>
    public IGrainFactory Grains { get; }

    /// <summary>Makes an object the one that clients of its class and key call, also those that were made earlier.</summary>
    /// <typeparam name="T">A class marked <see cref="DurableAttribute"/>.</typeparam>
    /// <param name="key">Which object of the class it stands for.</param>
    /// <param name="target">The object.</param>
    /// <returns>A client of it.</returns>
    public JoinClient<T> Add<T>(string key, T target)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(target);
        JoinClient<T> client = Grains.GetJoinClient<T>(key);
        ConnectionTo(T.Description, key).Target = target;
        return client;
    }

    /// <summary>Null unless the factory is that of some local objects.</summary>
    internal static IConnection? ConnectionOf(IGrainFactory grains, DurableClass type, string key) =>
        (grains as Factory)?.Objects.ConnectionTo(type, key);

    private LocalConnection ConnectionTo(DurableClass type, string key) =>
        connections.GetOrAdd((type, key), _ => new LocalConnection(type, key, Payloads.For(Grains)));

    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    private class Factory : DispatchProxy
    {
        public LocalObjects Objects { get; set; } = null!;

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) =>
            throw new NotSupportedException("LocalObjects has no grains. Its factory serves only GetJoinClient.");
    }
}
