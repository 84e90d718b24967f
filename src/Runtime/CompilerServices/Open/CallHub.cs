using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>A replying open channel. While all its rules have one atom it is a multimethod, and a call takes no lock.</summary>
internal sealed class CallHub<T, TReply>(string name) : Hub<T>(name)
{
    // Best rank first. Empty if calls need the lock, and null until the next call after an attachment has changed.
    private volatile DirectRule[]? direct;

    protected override bool Replies => true;

    public ValueTask<TReply> CallAsync(T value, CancellationToken cancellationToken)
    {
        // The list is read once. A call that overlaps an attachment counts as having come before it.
        if (direct is { } rules && !Core.IsObserved && Core.IsOpen && !cancellationToken.IsCancellationRequested)
        {
            for (int i = 0; i < rules.Length; i += rules[i].Rivals)
            {
                int best = rules[i].Rivals == 1 ? i : Nearest(rules, i, value);
                if (best >= 0)
                {
                    ValueTask<TReply> reply = rules[best].Inlet.Run(rules[best].Rule, value, out bool fits);
                    if (fits)
                    {
                        return reply;
                    }
                }
            }
        }

        return CallUnderLock(value, cancellationToken);
    }

    internal override void Connect(Inlet inlet)
    {
        direct = null;
        base.Connect(inlet);
    }

    internal override void Disconnect(Inlet inlet)
    {
        direct = null;
        base.Disconnect(inlet);
    }

    private static int Nearest(DirectRule[] rules, int first, T value)
    {
        int best = -1;
        long nearest = long.MaxValue;
        for (int i = first; i < first + rules[first].Rivals && nearest > 0; i++)
        {
            long distance = rules[i].Inlet.Measure(rules[i].Rule, value);
            bool fits = distance >= 0;
            if (fits && (distance < nearest || (distance == nearest && RuleRow.CompareInterfaces(rules[i].Row, rules[best].Row) < 0)))
            {
                best = i;
                nearest = distance;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ValueTask<TReply> CallUnderLock(T value, CancellationToken cancellationToken)
    {
        Announce(value, cancellationToken);
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<TReply>(cancellationToken);
        }

        Waiter<TReply> caller = Waiter<TReply>.Rent();
        Lock();
        if (!Core.IsOpen)
        {
            Unlock();
            return ValueTask.FromException<TReply>(Core.Refusal());
        }

        // Under the lock, so that no attachment changes while the list is made.
        direct ??= TryListDirectRules();
        return PostAndExit(value, caller) is { } refusal
            ? ValueTask.FromException<TReply>(refusal)
            : caller.ValueAsync(cancellationToken);
    }

    private DirectRule[]? TryListDirectRules()
    {
        try
        {
            return ListDirectRules();
        }
        catch (OutOfMemoryException)
        {
            // The list only saves taking the lock.
            return null;
        }
    }

    private DirectRule[] ListDirectRules()
    {
        Inlet<T, TReply>[] inlets = [.. Inlets.Cast<Inlet<T, TReply>>()];
        if (!Array.TrueForAll(inlets, inlet => inlet.Direct is not null && inlet.Group.Core is { HasScheduler: false, IsHosted: false }))
        {
            return [];
        }

        DirectRule[] rules =
        [
            .. inlets
                .SelectMany(inlet => inlet.Direct!.Select(rule =>
                    new DirectRule(inlet, rule.Rule, inlet.Group.Core.Table.Rules[rule.Rule].Row, rule.HasDistance, Rivals: 1)))
                .OrderBy(rule => rule.Row, Comparer<RuleRow>.Create(RuleRow.CompareRanks))
                .ThenBy(rule => rule.Inlet.Group.Attachment)
                .ThenBy(rule => rule.Rule),
        ];
        for (int first = 0, count; first < rules.Length; first += count)
        {
            count = rules.Skip(first).TakeWhile(rule => RuleRow.CompareRanks(rule.Row, rules[first].Row) == 0).Count();
            rules[first] = rules[first] with { Rivals = rules.Skip(first).Take(count).Any(rule => rule.HasDistance) ? count : 1 };
        }

        return rules;
    }

    /// <summary><c>Rivals</c> counts this rule and those after it that only the distance of types can tell from it.</summary>
    private readonly record struct DirectRule(Inlet<T, TReply> Inlet, int Rule, RuleRow Row, bool HasDistance, int Rivals);
}
