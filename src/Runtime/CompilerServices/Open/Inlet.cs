using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The tie between one member of an attached object and the open channel that it holds.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Inlet
{
    // By the message's slot in the channel: the slot of its copy, or 0.
    private Pages<int> copies;

    /// <summary>Ties a channel of the matcher to the value of its member.</summary>
    protected Inlet(AttachedGroup group, int channel, IJoinObject? value)
    {
        Group = group;
        Channel = channel;
        RuleTable table = group.Core.Table;
        Hub = ((Hub.OwnCore?)value?.Core)?.Hub
            ?? throw new InvalidOperationException(
                $"{table.ClassName}.{table.Channels[channel].Name} is null, so the rules that name it cannot be attached.");
    }

    internal AttachedGroup Group { get; }

    internal int Channel { get; }

    internal Hub Hub { get; }

    internal void DropCopy(int origin)
    {
        if (copies.Has(origin) && copies[origin] is not 0 and int slot)
        {
            copies[origin] = 0;
            Group.MarkChanged();
            Remove(slot);
        }
    }

    internal void Trim() => copies = default;

    /// <summary>Removes a copy.</summary>
    protected abstract void Remove(int slot);

    /// <summary>Where to note the slot of a message's copy.</summary>
    private protected ref int CopyOf(int origin) => ref copies.Reach(origin);
}

/// <summary>An inlet for messages of a given type.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Inlet<T>(AttachedGroup group, int channel, IJoinObject? value) : Inlet(group, channel, value)
{
    internal void Copy(int origin, T value, Waiter? caller, long age)
    {
        Group.MarkChanged();
        try
        {
            // Room for the note comes first, or a copy could be left that nobody can remove.
            ref int copy = ref CopyOf(origin);
            copy = Add(value, caller, age, origin);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException && !Group.Net.IsRefusal(exception))
        {
            // A duration read from the object was bad. That is this object's failure, and the message stays for the others.
            int rule = Array.FindIndex(Group.Core.Table.Rules, rule => rule.Row.Atoms.Any(atom => atom.Channel == Channel));
            UserCode.Failed(Group.Core, rule, exception, []);
        }
    }

    /// <summary>Tests and stores a copy, and returns its slot.</summary>
    protected abstract int Add(T value, Waiter? caller, long age, int origin);
}

/// <summary>An inlet for a replying channel, whose rules may be simple enough to be called without a lock.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Inlet<T, TReply>(AttachedGroup group, int channel, IJoinObject? value) : Inlet<T>(group, channel, value)
{
    internal (int Rule, bool HasDistance)[]? Direct => DirectRules;

    /// <summary>The object's rules for the channel, if each has one atom and returns its reply. Otherwise null.</summary>
    protected virtual (int Rule, bool HasDistance)[]? DirectRules => null;

    internal long Measure(int rule, T value) => DistanceOf(rule, value);

    internal ValueTask<TReply> Run(int rule, T value, out bool fits) => TryRun(rule, value, out fits);

    /// <summary>The type distance of a direct rule, or -1 if the message does not fit it.</summary>
    protected virtual long DistanceOf(int rule, T value) => throw new NotSupportedException();

    /// <summary>Runs a direct rule if the message fits it.</summary>
    protected virtual ValueTask<TReply> TryRun(int rule, T value, out bool fits) => throw new NotSupportedException();
}
