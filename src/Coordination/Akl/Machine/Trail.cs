using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>What an entry of the <see cref="Trail"/> takes back.</summary>
internal enum Change
{
    /// <summary>The entry has been taken back out of turn.</summary>
    None,
    Bound,
    Awaited,
    Sent,
    Woken,
    Linked,
    Unlinked,
    Roused,
    Owned,
}

/// <summary>The changes that may have to be taken back, oldest first.</summary>
internal sealed class Trail
{
    private Entry[] entries = new Entry[64];

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Change change, object target, object? was = null)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, Count * 2);
        }

        ref Entry entry = ref entries[Count++];
        entry.Change = change;
        entry.Target = target;
        entry.Was = was;
    }

    /// <summary>The variable that an entry has bound, if it has.</summary>
    public Variable? BoundAt(int place) => entries[place].Change == Change.Bound ? (Variable)entries[place].Target : null;

    public void UndoTo(int count)
    {
        while (Count > count)
        {
            UndoAt(--Count);
        }
    }

    public void UndoAt(int place)
    {
        ref Entry entry = ref entries[place];
        switch (entry.Change)
        {
            case Change.Bound:
                ((Variable)entry.Target).Value = null;
                break;
            case Change.Awaited:
                ((Variable)entry.Target).Suspensions = (GoalList?)entry.Was;
                break;
            case Change.Sent:
                ((Port)entry.Target).Tail = (Cell?)entry.Was;
                break;
            case Change.Woken:
                ((Goal)entry.Target).IsAwake = false;
                break;
            case Change.Linked or Change.Unlinked:
                ((Goal)entry.Target).SetLinked(entry.Change == Change.Unlinked);
                break;
            case Change.Roused:
                ((Box)entry.Target).Roused = (GoalList?)entry.Was;
                break;
            case Change.Owned:
                ((Box)entry.Target).Owner = (Goal?)entry.Was;
                break;
        }

        entry = default;
    }

    /// <summary>Forgets the entries from a place on that nothing will take back.</summary>
    /// <param name="start">The first to look at.</param>
    /// <param name="boundary">The changes of variables and ports from before this epoch stay.</param>
    /// <param name="keepsGoals">Whether the changes of goals and boxes stay.</param>
    public void Prune(int start, long boundary, bool keepsGoals)
    {
        int kept = start;
        for (int place = start; place < Count; place++)
        {
            Entry entry = entries[place];
            entries[place] = default;
            bool stays = entry.Target switch
            {
                null => false,
                Variable variable => variable.Epoch < boundary,
                Port port => port.Epoch < boundary,
                _ => keepsGoals,
            };
            if (stays)
            {
                entries[kept++] = entry;
            }
        }

        Count = kept;
    }

    private struct Entry
    {
        public Change Change;
        public object Target;
        public object? Was;
    }
}
