using JoinGen.Coordination.ToolBus.Machine;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>A bus among real tools. The machine is the state message, so whichever rule holds it has it to itself.</summary>
internal sealed partial class ToolRouter(BusProgram program, BusOptions settings)
{
    /// <summary>After this many steps the machine is given back, so that a busy script does not keep the tools out.</summary>
    private const int StepsInTurn = 1024;

    private readonly TaskCompletionSource<Outcome<IReadOnlyList<string>>> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ToolPort? congested;
    private bool isTurnAsked;

    public Connections Connections => field ?? LazyInitializer.EnsureInitialized(ref field, () => new Connections(settings, Settle));

    /// <summary>Passes on an event or a value. Returns false if the tool has too many waiting.</summary>
    [Join] public partial ValueTask<bool> Deliver(ToolPort port, Term input, int length, CancellationToken cancellationToken);
    [Join] private partial Task Settle(CancellationToken cancellationToken);
    [Join] private partial void Turn();
    [Join(State = true)] private partial void Free(BusMachine machine);

    public Task<Outcome<IReadOnlyList<string>>> RunAsync()
    {
        var machine = new BusMachine(program, SendToTool, new Random(settings.Seed));
        Turn();
        Free(machine.Start());
        return outcome.Task;
    }

    public void Stop()
    {
        outcome.TrySetCanceled();
        Connections.Stop();
    }

    [When("Free(machine) & Deliver(port, input, length)", Inline = true)]
    private async ValueTask<bool> OnDeliverAsync(BusMachine machine, ToolPort port, Term input, int length)
    {
        bool fits = outcome.Task.IsCompleted || !port.Backlog.IsFull;
        await SettleAsync(machine, fits ? new Posting(input) { Backlog = port.Backlog, Length = length } : null).ConfigureAwait(false);
        Free(machine);
        return fits;
    }

    [When("Free(machine) & Turn()")]
    [When("Free(machine) & Settle()")]
    private async ValueTask OnTurnAsync(BusMachine machine)
    {
        isTurnAsked = false;
        await SettleAsync(machine, null).ConfigureAwait(false);
        Free(machine);
    }

    private async ValueTask SettleAsync(BusMachine machine, Posting? input)
    {
        try
        {
            if (input is not null && !outcome.Task.IsCompleted)
            {
                settings.OnTrace?.Invoke(input.Content);
                machine.Post(input);
            }

            for (int steps = 0; !outcome.Task.IsCompleted; steps++)
            {
                if (steps == StepsInTurn)
                {
                    AskForTurn();
                    return;
                }

                if (!machine.TryStep())
                {
                    EndIfNothingCanCome(machine);
                    return;
                }

                if (congested is { } port)
                {
                    congested = null;
                    await Connections.RelieveAsync(port).ConfigureAwait(false);
                }
            }
        }
        catch (BusLimitException limit)
        {
            Connections.IsEnding = true;
            outcome.TrySetResult(new(OutcomeStatus.Incomplete, [limit.Message], () => []));
        }
        catch (Exception failure)
        {
            outcome.TrySetException(failure);
        }
    }

    private void AskForTurn()
    {
        if (!isTurnAsked)
        {
            isTurnAsked = true;
            Turn();
        }
    }

    private void EndIfNothingCanCome(BusMachine machine)
    {
        if (!machine.WaitsForTool || (settings.Listen is null && !IsAnyAwaitedToolConnected(machine)))
        {
            Connections.IsEnding = true;
            outcome.TrySetResult(new(
                machine.IsAtRest && !(machine.WaitsForTool && Connections.HasFailed) ? OutcomeStatus.Success : OutcomeStatus.Failure,
                machine.Waiting,
                () => []));
        }
    }

    private bool IsAnyAwaitedToolConnected(BusMachine machine)
    {
        foreach ((string tool, int receives) in machine.AwaitedTools)
        {
            if (receives > 0 && (tool == Act.AnyTool ? Connections.Count > 0 : Connections.IsConnected(tool)))
            {
                return true;
            }
        }

        return false;
    }

    private void SendToTool(Term output)
    {
        settings.OnTrace?.Invoke(output);
        ToolPort port = Connections.PortOf(output[0].Name);
        port.Send(output);
        congested = port.Unwritten >= ToolPort.MostUnwritten && !port.Discards ? port : null;
    }
}
