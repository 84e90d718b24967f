using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes what a call does at its channel's limit, when no rule takes from that channel.</summary>
internal sealed class LimitEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    public const string Local = "_limit";

    private string Limit => channel.Model.LimitFrom is null ? $"{channel.Model.Limit}" : Local;

    /// <summary>A durable message that has been accepted once is never refused, and none is dropped as the store is read.</summary>
    private string? IsNew => !channel.Model.IsDurable ? null
        : channel.Model.Drops && !channel.NeedsHolds ? $"!{Calls.Durable}Sites.IsLoading(Core)"
        : channel.Model.Drops ? $"!{Calls.Durable}Sites.IsLoading(Core) && !{Calls.Durable}Sites.IsReturning(arrival.{channel.Tag})"
        : $"!{Calls.Durable}Sites.IsAccepted(arrival.{channel.Tag})";

    /// <summary>Whether the message is stored before the limit is looked at: only then can it be seen whether a rule makes room.</summary>
    public bool StoresFirst => channel.Model.HasLimit && (channel.HasTriggers || channel.Model.FullMode == FullMode.DropOldest);

    public void WriteBeforeStoring()
    {
        if (channel.Model.HasLimit && !StoresFirst)
        {
            using (Code.If(Calls.All([IsFull(channel.EntryOfArrival, ">="), IsNew])))
            {
                WriteTurningAway();
            }
        }
    }

    public void WriteAfterStoring()
    {
        if (!StoresFirst)
        {
            return;
        }

        string? entry = channel.KeyIndex?.Table is null ? null : $"arrival.{channel.KeyIndex.EntryField}";
        using (Code.If(Calls.All([IsFull(entry, ">"), IsNew, channel.HasTriggers ? $"!BestMatchTakesFrom({channel.Index})" : null])))
        {
            if (channel.Model.FullMode == FullMode.DropOldest)
            {
                WriteDroppingOldest(entry);
                return;
            }

            Code.Line($"{channel.Remove}({(channel.HasSlots ? "slot" : "")});");
            WriteTurningAway();
        }
    }

    /// <summary>An object that is closing accepts each sender, so that its message comes back with the rest.</summary>
    private string IsFull(string? entry, string relation)
    {
        string isFull = $"{Conditions.CountForLimit(channel, entry)} {relation} {Limit}";
        return channel.Senders is { } senders ? $"({isFull} || {senders.Lines.First(entry)} != 0) && isOpen" : isFull;
    }

    private void WriteTurningAway()
    {
        CallerCode caller = CallerOf(channel);
        Code.Lines(channel.Model.FullMode switch
        {
            FullMode.Throw => [.. Exit(channel.Matcher!), caller.Fail($"ChannelFull({channel.Index}, {Limit})")],
            FullMode.DropWrite => [.. Exit(channel.Matcher!), "Core.Drop(arrival);", "return;"],
            FullMode.DropOldest => throw new InvalidOperationException("It makes room, and turns nobody away."),
            FullMode.Wait =>
            [
                $"var _sender = {channel.Senders!.Wait}(arrival);",
                .. Exit(channel.Matcher!),
                $"return _sender.ReleaseAsync({(channel.Model.CanBeWithdrawn ? "cancellationToken" : "default")});",
            ],
        });
    }

    private void WriteDroppingOldest(string? entry)
    {
        if (channel.HasSlots)
        {
            Code.Line($"int _oldest = {channel.KeyIndex!.First(entry)};");
        }

        Code.Line($"var _dropped = {(channel.HasSlots ? $"{channel.Field}[_oldest]" : "arrival")};");
        Code.Line($"{channel.Remove}({(channel.HasSlots ? "_oldest" : "")});");
        Code.Lines([.. Exit(channel.Matcher!), "Core.Drop(_dropped);", "return;"]);
    }
}
