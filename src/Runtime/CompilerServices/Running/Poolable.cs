using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>An object that a <see cref="Pool{T}"/> or a queue of work can hold without allocating. It is in one of them at most.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Poolable : IThreadPoolWorkItem
{
    /// <summary>The next object in the pool or the queue.</summary>
    internal Poolable? Link;

    /// <summary>In a pool, how many objects are below and in this one. In a thread's local queue, how many local items led to it.</summary>
    internal int Depth;

    void IThreadPoolWorkItem.Execute() => Dispatcher.Run(this, Depth, source: null);

    /// <summary>Does the work for which the object was queued. It must not throw.</summary>
    internal virtual void RunQueued()
    {
    }
}
