using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// A member of a <see cref="CompilerServices.Net"/>: an open channel, or the channels of an object whose rules name open ones.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class OpenGroup(JoinCore core) : AgendaGroup(core)
{
    private volatile Net net = new(0);

    internal Net Net
    {
        get => net;
        set => net = value;
    }

    /// <summary>The matchers that attachments tie this one to.</summary>
    internal virtual IEnumerable<OpenGroup> Neighbours => [];

    private protected sealed override Agenda Agenda => net.Agenda;

    private protected sealed override Agenda? AgendaIfAny => net.AgendaIfAny;

    internal sealed override bool IsLocked => net.IsHeldByThisThread;

    internal sealed override void Lock() => Net.Lock(this);

    internal sealed override void Unlock() => net.Exit();

    /// <summary>Takes the lock of the net.</summary>
    protected new void Enter() => Lock();

    /// <summary>Releases the lock of the net.</summary>
    protected new void Exit() => Unlock();

    /// <summary>Numbers a message among all those of the net.</summary>
    protected new long NextAge() => net.NextAge();

    private protected sealed override void OnClockFailed(Exception exception) => net.TryRefuse(exception);
}
