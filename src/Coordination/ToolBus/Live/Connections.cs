using System.Collections.Concurrent;
using JoinGen.Coordination.ToolBus.Machine;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>What a kind of tool must do to be served.</summary>
/// <param name="Listen">Passes on the tool's inputs until it ends, and throws what is wrong with it.</param>
/// <param name="Write">Gives it terms.</param>
/// <param name="EndOutput">Tells it that no more will come.</param>
/// <param name="Close">Frees whatever it has, by force.</param>
internal sealed record ToolLink(
    Func<CancellationToken, Task> Listen,
    Func<IReadOnlyList<Term>, CancellationToken, ValueTask> Write,
    Action EndOutput,
    Func<Task> Close);

/// <summary>The tools of a bus, from when each connects until it ends or is cut off. One that misbehaves affects no other.</summary>
#pragma warning disable CA1001 // The source has no timer, and its tokens outlive the bus.
internal sealed class Connections(BusOptions options, Func<CancellationToken, Task> settle)
#pragma warning restore CA1001
{
    public const int MostTools = 10_000;

    private const string Ended = "It has ended";

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    public static readonly string Floods =
        $"It floods the bus: {Backlog.MostInputs} of its events and values, or {Backlog.MostCharacters} characters, wait for a process";

    private readonly ConcurrentDictionary<string, ToolPort> ports = [];
    private readonly ConcurrentDictionary<ToolPort, Task> sessions = [];
    private readonly CancellationTokenSource stopping = new();
    private int count;

    public int Count => Volatile.Read(ref count);

    /// <summary>Whether any tool has done worse than end.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Set once the script has ended, after which a tool that ends is no news.</summary>
    public bool IsEnding { get; set; }

    public Task Closed => Task.WhenAll(sessions.Values);

    public CancellationToken Stopping => stopping.Token;

    public TimeProvider Clock => options.TimeProvider;

    public ToolPort PortOf(string name) => ports.TryGetValue(name, out ToolPort? port) ? port
        : ports.Count < MostTools ? ports.GetOrAdd(name, new ToolPort(name))
        : throw new BusLimitException($"A bus may have {MostTools} tools.");

    public bool IsConnected(string name) => ports.TryGetValue(name, out ToolPort? port) && port.Connection is not null;

    public void Report(string tool, string what)
    {
        HasFailed |= what != Ended;
        try
        {
            options.OnReport($"Tool {Wire.Print(tool)}: {what.TrimEnd('.')}.");
        }
        catch (Exception)
        {
            // There is nobody else to tell, and the tool must still be cut off.
        }
    }

    /// <summary>Starts to serve a tool, unless one of that name is connected or the bus has ended.</summary>
    public bool TryServe(string name, Func<ToolPort, ToolLink> connect)
    {
        ToolPort port = PortOf(name);
        lock (port)
        {
            if (port.Connection is not null || IsEnding || stopping.IsCancellationRequested)
            {
                return false;
            }

            ToolLink link = connect(port);
            TaskCompletionSource<string> cutOff = new(TaskCreationOptions.RunContinuationsAsynchronously);
            port.Connection = cutOff;
            port.Discards = false;
            Interlocked.Increment(ref count);
            sessions[port] = Task.Run(() => ServeAsync(port, link, cutOff.Task));
            return true;
        }
    }

    /// <summary>Waits for a tool that is far behind. If it reads nothing in time, it is given up.</summary>
    public async Task RelieveAsync(ToolPort port)
    {
        using var patience = new CancellationTokenSource(Patience, Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(patience.Token, Stopping);
        await port.Emptied(either.Token).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (port.Unwritten >= ToolPort.MostUnwritten && !Stopping.IsCancellationRequested)
        {
            port.Discards = true;
            string reason = $"It does not read: {ToolPort.MostUnwritten} terms wait for it, and any more are dropped until it connects";
            if (port.Connection?.TrySetResult(reason) != true)
            {
                Report(port.Name, reason);
            }
        }
    }

    /// <summary>Lets each tool read what is left for it and end, for as long as it makes progress.</summary>
    public async Task DrainAsync(CancellationToken cancellationToken)
    {
        ports.Values.ToList().ForEach(port => port.Finish());
        Task closed = Closed;
        for (int before = -1; !closed.IsCompleted && ports.Values.Sum(port => port.Unwritten) is var left && left != before; before = left)
        {
            await closed.WaitAsync(Patience, Clock, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
        }

        foreach (ToolPort port in ports.Values.Where(port => port.Unwritten > 0 && !port.Discards))
        {
            Report(port.Name, $"The bus has ended, and {port.Unwritten} terms never reached it");
        }
    }

    public void Stop() => stopping.Cancel();

    private static string? FailureOf(Task task) => task.Exception?.InnerException?.Message;

    private async Task ServeAsync(ToolPort port, ToolLink link, Task<string> cutOff)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(Stopping);
        Task listening = Task.Run(() => link.Listen(session.Token));
        Task writing = WriteAsync(port, link, session.Token);
        Task over = Task.WhenAny(listening, cutOff, Task.Delay(Timeout.Infinite, session.Token));
        await Task.WhenAny(over, writing).ConfigureAwait(false);

        // A tool that has stopped reading may have left events that are still to be read.
        await over.WaitAsync(Patience, Clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await SettleAsync().ConfigureAwait(false);
        string? reason = cutOff.IsCompleted
            ? cutOff.Result
            : FailureOf(listening) ?? (IsEnding ? null : listening.IsCompleted ? Ended : FailureOf(writing));
        bool isStopped = Stopping.IsCancellationRequested;
        await session.CancelAsync().ConfigureAwait(false);
        await link.Close().ConfigureAwait(false);
        if (reason is not null && !isStopped)
        {
            Report(port.Name, reason);
        }

        lock (port)
        {
            port.Connection = null;
            port.Acknowledge = null;
        }

        Interlocked.Decrement(ref count);
        await SettleAsync().ConfigureAwait(false);
    }

    /// <summary>Lets the script take all the steps that it can, and so learn whether it has ended.</summary>
    private async Task SettleAsync() => await settle(Stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static async Task WriteAsync(ToolPort port, ToolLink link, CancellationToken cancellationToken)
    {
        await Task.Run(() => port.PumpAsync(link.Write, cancellationToken), cancellationToken).ConfigureAwait(false);
        link.EndOutput();
    }
}
