using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>An object that a <see cref="Pool{T}"/> or a queue of work can hold without allocating. It is in one of them at most.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Poolable : IThreadPoolWorkItem
{
    /// <summary>The next object in the pool or the queue.</summary>
    internal Poolable? Link;

    /// <summary>In a pool, how many objects are below this one, and itself.</summary>
    internal int Depth;

    /// <summary>In a thread's local queue, how many local items led to this one. Otherwise 0.</summary>
    internal int Generation;

    /// <summary>The object that counts this work as a running rule, if any.</summary>
    internal virtual JoinCore? CountedBy => null;

    void IThreadPoolWorkItem.Execute()
    {
        if (Claim() is > 0 and int generation)
        {
            Dispatcher.Run(this, generation, source: null);
        }
    }

    /// <summary>The pool may throw after it has queued an item. Whoever gets the generation from here runs it.</summary>
    internal int Claim() => Interlocked.Exchange(ref Generation, 0);

    /// <summary>Does the work for which the object was queued. It must not throw.</summary>
    internal virtual void RunQueued()
    {
    }
}
