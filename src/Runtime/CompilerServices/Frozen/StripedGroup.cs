using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// Code from 0.1.0 derives from this where its rules all join on one key, and offers to split into stripes with a lock each.
/// The offer is never taken: stripes were measured slower than one lock, and moving the messages could fail halfway.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class StripedGroup(JoinCore core) : JoinGroup(core)
{
    /// <summary>Whether the matcher has split, which it never has.</summary>
    protected bool IsSplit { get; }

    /// <summary>The stripe for a key, among those given.</summary>
    protected static StripedGroup StripeOf<TKey>(StripedGroup[] stripes, TKey key) => stripes[0];

    /// <summary>The stripe for a key: the matcher itself.</summary>
    protected StripedGroup StripeOf<TKey>(TKey key) => this;

    /// <summary>Makes another matcher of the same class, for the same object.</summary>
    protected abstract StripedGroup NewStripe();

    /// <summary>Stores each pending message in its stripe, oldest first.</summary>
    protected abstract void MoveMessages(StripedGroup[] stripes);
}
