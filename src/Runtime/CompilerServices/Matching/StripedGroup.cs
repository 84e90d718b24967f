using System.ComponentModel;
using System.Numerics;

namespace JoinGen.CompilerServices;

/// <summary>
/// A group whose rules all join on one key, so that messages with different keys never meet. Once threads are seen to
/// contend for its lock, it splits by key into stripes with a lock each. An object that one thread uses stays small.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class StripedGroup(JoinCore core) : JoinGroup(core)
{
    private const int ContentionsBeforeSplit = 64;

    /// <summary>With stripes, most calls find their data in another core's cache. It takes many cores to make up for that.</summary>
    private const int FewestCores = 8;

    private static readonly int StripeCount = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(Environment.ProcessorCount * 8, 256));

    private volatile StripedGroup[]? stripes;
    private int contentionsLeft = Environment.ProcessorCount >= FewestCores ? ContentionsBeforeSplit : 0;

    internal override IEnumerable<JoinGroup> WithStripes => [this, .. stripes ?? []];

    /// <summary>Whether the group has split, and so holds no messages itself.</summary>
    protected bool IsSplit => stripes is not null;

    /// <summary>Moves the messages into new stripes. The lock must be held.</summary>
    internal void Split()
    {
        if (IsSplit || !Core.IsOpen)
        {
            return;
        }

        var made = new StripedGroup[StripeCount];
        foreach (ref StripedGroup stripe in made.AsSpan())
        {
            stripe = NewStripe();
            stripe.contentionsLeft = 0;
            stripe.ContinueAgesOf(this);
        }

        MoveMessages(made);
        stripes = made;
    }

    /// <summary>The stripe for a key, among those given.</summary>
    protected static StripedGroup StripeOf<TKey>(StripedGroup[] stripes, TKey key) =>
        stripes[(int)((uint)(key?.GetHashCode() ?? 0) * 0x85EBCA6Bu >> 16) & (stripes.Length - 1)];

    /// <summary>The stripe for a key, once the group has split.</summary>
    protected StripedGroup StripeOf<TKey>(TKey key) => StripeOf(stripes!, key);

    /// <summary>Makes another group of the same class, for the same object.</summary>
    protected abstract StripedGroup NewStripe();

    /// <summary>Stores each pending message in its stripe, oldest first.</summary>
    protected abstract void MoveMessages(StripedGroup[] stripes);

    private protected override void OnContended()
    {
        if (contentionsLeft > 0 && --contentionsLeft == 0)
        {
            Split();
        }
    }
}
