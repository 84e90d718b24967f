using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Gives back what a rule has borrowed, and frees the keys that it holds.
public abstract partial class Firing
{
    /// <summary>How many borrowed messages are back. An end that runs out of memory goes on from there.</summary>
    private int returned;

    /// <summary>Whether all is back, after a body that ended well.</summary>
    private bool hasGivenBack;

    /// <summary>Whether the body has ended well and giving back has begun. From then on, what it sent to borrowed keys stands.</summary>
    private bool isGivingBack;

    /// <summary>An inline rule that was held back would still run before this thread is free.</summary>
    private bool IsAboutToEnd => isGivingBack && InlineRules.IsPuttingBack && !InlineRules.HasHeldBack;

    /// <summary>A host that runs every rule sends the borrowed messages again itself, and then calls <see cref="EndForHost"/>.</summary>
    private bool IsLeftToHost => isHosted && rule.Row.GivesBack && core.Host!.RunsEveryRule;

    /// <summary>How many of the messages, the last ones, are borrowed.</summary>
    protected virtual int BorrowedCount => 0;

    /// <summary>The token of the rule's one caller, if the pattern names it.</summary>
    protected virtual CancellationToken CallerToken => default;

    /// <summary>Lets go of a rule that gives back, once its host has delivered what it sent.</summary>
    internal void EndForHost()
    {
        EndHolds();
        Discard();
    }

    /// <summary>Whether a failure of the rule would be repeated at once and for ever, given its messages.</summary>
    internal bool WouldFireAgainOn(PendingMessage[] messages) => rule.WouldFireAgainOn(messages[..^BorrowedCount]);

    /// <summary>Ends each hold, and returns nothing. Only the rules of a durable class have this.</summary>
    protected virtual void EndHolds()
    {
    }

    /// <summary>Returns each borrowed message and ends each hold. Doing that twice must do no harm.</summary>
    /// <param name="hasFailed">Whether the old messages come back in place of those that were kept.</param>
    protected virtual void GiveBack(bool hasFailed)
    {
    }

    /// <summary>Whether the borrowed message at a position, among those that have no <see cref="Hold"/>, is still out.</summary>
    protected bool IsOut(int position) => position >= returned;

    /// <summary>Notes that the first message that was still out is back.</summary>
    protected void NoteReturn() => returned++;

    /// <summary>Comes before any caller hears that the rule has ended well.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void GiveBackAfterSuccess()
    {
        if (rule.Row.GivesBack && !hasGivenBack && !IsLeftToHost)
        {
            GiveBackAll();
        }
    }

    /// <summary>The inline rules that this fires wait until all is back, so that none sees a transfer half done.</summary>
    private void GiveBackAll()
    {
        isGivingBack = true;
        int outer = InlineRules.BeginPuttingBack();
        try
        {
            GiveBack(hasFailed: false);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException && !core.IsHosted)
        {
            // A key or a timeout of the message has failed. A faulted object does not read the timeout.
            core.Lifetime.Fault(new RuleFailure(rule, exception, Messages));
            TryRestoreState();
        }
        finally
        {
            InlineRules.EndPuttingBack(outer);
        }

        hasGivenBack = true;
    }

    /// <summary>After a failure, the old messages go back.</summary>
    private void RestoreAll()
    {
        RestoreState();
        if (!IsLeftToHost)
        {
            GiveBack(hasFailed: !isGivingBack);
        }
    }

    /// <summary>The one-way messages that are gone for good if the rule stops.</summary>
    private PendingMessage[] UsedUp(PendingMessage[] messages) =>
        Array.FindAll(messages[..^BorrowedCount], message => message.Source.Caller is null && !message.IsState);
}
