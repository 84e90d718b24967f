using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Hosting;

/// <summary>Drains one object, and hands over what is left. It never throws, so that the next object gets its turn.</summary>
internal sealed class Shutdown(HostedObject hosted, IServiceProvider services)
{
    /// <param name="draining">Ends the drain, and closes the object.</param>
    /// <param name="end">Ends all waiting.</param>
    public async Task RunAsync(CancellationToken draining, CancellationToken end)
    {
        IReadOnlyList<PendingMessage> left = await DrainAsync(draining, end);
        PendingMessage[] undone = [.. left.Where(message => !message.Table.IsStock(message.Source.Channel))];
        if (undone.Length > 0)
        {
            hosted.Logger.Left(hosted.Name, undone.Length, Log.Describe(undone, hosted.Settings.LogsArguments));
        }

        try
        {
            await (left.Count > 0 && hosted.Settings.OnLeft is not null ? OfferAsync(left).WaitAsync(end) : Task.CompletedTask);
        }
        catch (Exception exception)
        {
            hosted.Logger.OnLeftFailed(hosted.Name, exception);
        }
    }

    private async Task<IReadOnlyList<PendingMessage>> DrainAsync(CancellationToken draining, CancellationToken end)
    {
        try
        {
            return await hosted.View.DrainAsync(draining).WaitAsync(end);
        }
        catch (OperationCanceledException) when (end.IsCancellationRequested)
        {
            if (hosted.View.Core.RuleCounts != 0)
            {
                hosted.Logger.StillRunning(hosted.Name);
            }
        }
        catch (Exception)
        {
            // It has faulted, which has been logged, or a callback of its closing token has thrown. It still has its messages.
        }

        return hosted.View.Pending();
    }

    private async Task OfferAsync(IReadOnlyList<PendingMessage> left)
    {
        await using AsyncServiceScope scope = services.CreateAsyncScope();
        await hosted.Settings.OnLeft!(left, scope.ServiceProvider);
    }
}
