using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Hosting;

/// <summary>
/// One activation of a partition's grain. It opens the partition when a request first needs that, and passes requests on.
/// </summary>
internal sealed class PartitionHost(string grainKey, IGrainServices grain) : IDisposable
{
    /// <summary>Guards the fields below. Requests interleave at each await, and a silo that stops calls from another thread.</summary>
    private readonly Lock gate = new();
    private Task<DurablePartition?>? opening;
    private volatile DurablePartition? partition;
    private bool isLeaving;
    private bool isDeleting;

    private GrainStates States => field ??= new GrainStates(grain.Storage, grainKey);

    public Task<Outcome> AskAsync(Attempt request) =>
        partition is { } open && request.Intent != Intent.Delete ? AskAsync(open, request) : OpenAndAskAsync(request);

    public async Task OnReminderAsync()
    {
        if ((partition?.Address ?? await FindAddressAsync()) is not { } address)
        {
            return;
        }

        if (address.GrainKey != grainKey)
        {
            await HandOverRemindersAsync(address);
        }
        else if (grain.FindClass(address.Class) is not { } hosted)
        {
            // The next tick finds it there.
            grain.TryMoveTo(address.Class, channel: null);
        }
        else
        {
            (await OpenAsync(hosted, address, mayBeNew: false))?.OnReminder();
        }
    }

    public Task CloseAsync(CancellationToken cancellationToken) => Leave()?.CloseAsync(cancellationToken) ?? Task.CompletedTask;

    public void Dispose() => Leave()?.Dispose();

    private static Task<Outcome> AskAsync(DurablePartition open, Attempt request)
    {
        if (request.Intent != Intent.Wake && request.Partitions != open.Class.Partitions)
        {
            return Task.FromResult(
                RemoteErrors.Describe(Layouts.OtherCount(open.Class, open.Address.Key, $"is called as having {request.Partitions}")));
        }

        return request.IsCall ? open.Calls.AskAsync(request) : Administration.AskAsync(open, request);
    }

    /// <summary>After this, an opening that is under way disposes what it has loaded.</summary>
    private DurablePartition? Leave()
    {
        lock (gate)
        {
            isLeaving = true;
            return partition;
        }
    }

    private async Task<Outcome> OpenAndAskAsync(Attempt request)
    {
        DurablePartition? open;
        try
        {
            PartitionAddress address = request.Address is { } escaped
                ? PartitionAddress.ParseEscaped(escaped)
                : PartitionAddress.Parse(grainKey);
            if (address.GrainKey != grainKey)
            {
                // A client of 0.1.0 knows only the grain of version 1.
                return await address.In(grain.Grains).TryAskAsync(request);
            }

            if (request.Intent == Intent.Delete)
            {
                return await DeleteAsync(address, request.Partitions);
            }

            if (grain.FindClass(address.Class) is not { } hosted)
            {
                grain.TryMoveTo(address.Class, channel: null);
                return Outcome.NeedsOtherBuild(
                    $"The silo does not host the durable class \"{address.Class}\". Call AddDurable for it on every silo.");
            }

            // A request that only looks must not store an object that has never been used.
            bool mayBeNew = request.Intent is Intent.Start or Intent.Withdraw or Intent.Store or Intent.Deliver;
            open = await OpenAsync(hosted, address, mayBeNew);
        }
        catch (Exception exception)
        {
            return exception is UnavailableException ? Outcome.Unavailable(exception.Message) : RemoteErrors.Describe(exception);
        }

        return open is not null ? await AskAsync(open, request)
            : request.IsCall ? new Outcome(OutcomeKind.Lost, "The object has been deleted, or had stored nothing yet.")
            : new Outcome(OutcomeKind.Done) { Messages = [] };
    }

    private async Task<Outcome> DeleteAsync(PartitionAddress address, int partitions)
    {
        lock (gate)
        {
            ThrowIfDeleting();
            isDeleting = true;
        }

        try
        {
            await StopPartitionAsync();
            return await Deletion.RunAsync(grain, States, address, partitions);
        }
        catch (Exception exception) when (exception is not (InvalidDataException or NotSupportedException))
        {
            return Outcome.Unavailable($"It could not be deleted: {exception.Message}");
        }
        finally
        {
            lock (gate)
            {
                isDeleting = false;
            }
        }
    }

    /// <summary>Waits for an opening or a write that is under way, which would otherwise store the partition again.</summary>
    private async Task StopPartitionAsync()
    {
        await (opening ?? Task.CompletedTask).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (partition is { } open)
        {
            partition = null;
            open.Dispose();
            await open.Writer.Idle;
        }
    }

    private void ThrowIfDeleting()
    {
        if (isDeleting)
        {
            throw new UnavailableException("It is being deleted.");
        }
    }

    /// <summary>Not when the grain is activated, where a failure would reach the caller as Orleans's own, without its cause.</summary>
    /// <returns>Null if nothing is stored, and nothing is to be.</returns>
    private async Task<DurablePartition?> OpenAsync(HostedClass hosted, PartitionAddress address, bool mayBeNew)
    {
        while (true)
        {
            Task<DurablePartition?> attempt;
            lock (gate)
            {
                ThrowIfDeleting();
                // All requests share one attempt, or two objects would be made for one partition.
                bool isUnderWay = opening is { IsCompleted: false } || partition is not null;
                if (!isUnderWay)
                {
                    opening = LoadAsync(hosted, address, mayBeNew);
                }

                attempt = opening!;
            }

            // The attempt under way may have been only a look.
            DurablePartition? open = await attempt;
            if (open is not null || !mayBeNew)
            {
                return open;
            }
        }
    }

    private async Task<DurablePartition?> LoadAsync(HostedClass hosted, PartitionAddress address, bool mayBeNew)
    {
        DurablePartition? loaded = await new PartitionLoader(grain, States, hosted, address).LoadAsync(mayBeNew);
        lock (gate)
        {
            if (!isLeaving)
            {
                partition = loaded;
                return loaded;
            }
        }

        // The grain was deactivated while the store was read.
        loaded?.Dispose();
        throw new UnavailableException(UnavailableException.Moving);
    }

    /// <summary>A reminder does not say whose it is. Null if nothing is stored, and the reminder has been removed.</summary>
    private async Task<PartitionAddress?> FindAddressAsync()
    {
        PartitionAddress? address = PartitionAddress.InGrainKey(grainKey);
        if (address is { IsPlain: false })
        {
            return address;
        }

        var store = new JournalStore(States, grain.NewName);
        Journal journal = await store.ReadAsync();
        if (journal.IsEmpty)
        {
            await WakeUps.RemoveStraysAsync(grain, store);
            return null;
        }

        return address ?? AddressRecord.Parse(journal[AddressRecord.Key] ?? throw States.Damaged("It has no address."));
    }

    /// <summary>This is the grain of version 1. Once the partition has been woken at its new one, it has a reminder there.</summary>
    private async Task HandOverRemindersAsync(PartitionAddress address)
    {
        // Listed first and removed last, so that a crash in between leaves a reminder at one grain or both.
        IReadOnlyList<Reminder> old = await grain.Reminders.ListAsync();
        if (await address.In(grain.Grains).TryAskAsync(new Attempt(Intent.Wake, Partitions: 0)) is { Kind: OutcomeKind.Done })
        {
            await Task.WhenAll(old.Select(reminder => reminder.RemoveAsync()));
        }
    }
}
