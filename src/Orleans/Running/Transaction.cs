using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>What one rule, or the constructor, takes, sends and answers. All of it is stored in one write, or none.</summary>
internal sealed class Transaction(DurablePartition partition, Firing? firing)
{
    private static readonly AsyncLocal<Transaction?> Ambient = new();

    private TaskCompletionSource? pause;

    /// <summary>The transaction of the code that is running, unless that code has outlived it.</summary>
    public static Transaction? Current => Ambient.Value is { IsOpen: true } current ? current : null;

    public DurablePartition Partition => partition;

    public Firing? Firing => firing;

    public JoinRule? Rule { get; } = firing?.Rule;

    /// <summary>The key of its stored match, if it is to run again after a crash.</summary>
    public string? Key { get; set; }

    public List<Entry> Taken { get; } = new(capacity: 2);

    /// <summary>Those of the taken messages that come back. Null if there are none.</summary>
    public List<Entry>? Borrowed { get; private set; }

    public List<WaitingCall> Callers { get; } = [];

    public List<Send> Sends { get; } = new(capacity: 1);

    public List<(WaitingCall Call, Outcome Outcome)> Answers { get; } = [];

    /// <summary>Its calls through <c>OnCommit()</c>. Null if there are none.</summary>
    public List<Outgoing>? Outgoing { get; set; }

    /// <summary>The messages that it uses up: neither state nor borrowed.</summary>
    public IEnumerable<Entry> UsedUp => Taken.Where(entry => entry.State is null && Borrowed?.Contains(entry) != true);

    /// <summary>Whether it waits to run again.</summary>
    public bool IsPaused => pause is not null;

    public bool IsOpen { get; set; } = true;

    /// <summary>What its last attempt threw.</summary>
    public Exception? Failure { get; set; }

    /// <summary>That failure as text, once the rule waits to run again.</summary>
    public string? Problem { get; set; }

    /// <summary>How many of its attempts have failed.</summary>
    public int Failures { get; set; }

    /// <summary>Holds until the asynchronous method that calls this returns.</summary>
    public void MakeCurrent() => Ambient.Value = this;

    public void Take(IDurableMessage message, bool isBorrowed)
    {
        if (message.Tag is WaitingCall call)
        {
            call.TakenBy = this;
            Callers.Add(call);
            firing!.Trace?.Add(message.Channel, Traces.OriginOf(call.Request.Trace, partition.Clock.Now - call.Arrival));
            return;
        }

        var entry = (Entry)message.Tag!;
        entry.TakenBy = this;
        Taken.Add(entry);
        firing!.Trace?.Add(message.Channel, Traces.OriginOf(entry.Trace, partition.Clock.Now - entry.Arrival));
        partition.Messages.NoteState(entry);
        if (isBorrowed)
        {
            Borrowed ??= [];
            Borrowed.Add(entry);
        }
    }

    /// <summary>Returns false if the attempt that made the call is over.</summary>
    public bool TrySendOnCommit(Outgoing call)
    {
        using (partition.Enter())
        {
            // Asked under the lock: a task that the rule has left behind may race with its commit.
            if (!IsOpen || IsPaused)
            {
                return false;
            }

            Outgoing ??= [];
            Outgoing.Add(call);
            return true;
        }
    }

    /// <summary>Returns a task that completes if the pause is cut short.</summary>
    public Task BeginPause()
    {
        pause = new TaskCompletionSource();
        return pause.Task;
    }

    public void EndPause()
    {
        pause?.SetResult();
        pause = null;
    }

    /// <summary>Sends a copy of a message that it has taken.</summary>
    public Entry SendAgain(Entry taken)
    {
        Send send = partition.Messages.Copy(taken);
        Sends.Add(send);
        partition.Messages.NoteState(send.Entry);
        return send.Entry;
    }

    public void TakeBackSends()
    {
        Sends.ForEach(send => partition.Messages.TakeBack(send, this));
        Sends.Clear();
        Outgoing = null;
    }
}
