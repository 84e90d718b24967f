using System.Text.RegularExpressions;
using JoinGen.Orleans.Storage;
using Orleans.Storage;

namespace JoinGen.Orleans.Tests;

/// <summary>A silo's way to the store. It delays, fails and repeats writes, loses their answers, and lets failed ones land later.</summary>
internal sealed partial class FaultyLink(Simulation simulation, FakeCluster silo) : IGrainStorage
{
    private readonly Dictionary<GrainId, string> lastHeads = [];

    /// <summary>Whether a rival's head is passed off as the silo's own if only its writer differs, as it was in version 1.</summary>
    public bool HidesWriters { get; init; }

    /// <summary>Counts the silo's crashes. What a dead process was doing gets no further.</summary>
    public int Life { get; set; }

    [GeneratedRegex("\"(writer|write|last|swept)\":[^,]*")]
    private static partial Regex Stamps { get; }

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await simulation.MaybeFailAsync();
        await silo.Storage.ReadStateAsync(stateName, grainId, grainState);
        if (HidesWriters && grainState.State is StoredText { Text: { } found } state && lastHeads.TryGetValue(grainId, out string own)
            && Stamps.Replace(found, "") == Stamps.Replace(own, "") && lastHeads.Remove(grainId))
        {
            state.Text = own;
        }

        await simulation.DelayAsync();
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (stateName == "head")
        {
            lastHeads[grainId] = ((StoredText)(object)grainState.State).Text;
        }

        return ChangeAsync(grainState, state => silo.Storage.WriteStateAsync(stateName, grainId, state));
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        ChangeAsync(grainState, state => silo.Storage.ClearStateAsync(stateName, grainId, state));

    private async Task ChangeAsync<T>(IGrainState<T> state, Func<IGrainState<T>, Task> change)
    {
        int life = Life;
        IGrainState<T> Copy() => new GrainState<T>(state.State) { ETag = state.ETag };
        await simulation.DelayAsync();
        switch (simulation.NextFault(silo))
        {
            case Fault.Fails:
                throw new IOException("The write has failed.");
            case Fault.LandsLate:
                _ = LandLateAsync(Copy(), change);
                throw new TimeoutException("The write has timed out.");
            case Fault.AnswerIsLost:
                await change(Copy());
                throw new TimeoutException("The answer is lost.");
            case Fault.IsRepeated:
                await change(Copy());
                await simulation.DelayAsync();
                await change(state);
                break;
            default:
                await change(state);
                break;
        }

        await simulation.DelayAsync();
        await (life == Life ? Task.CompletedTask : new TaskCompletionSource().Task);
    }

    private async Task LandLateAsync<T>(IGrainState<T> state, Func<IGrainState<T>, Task> change)
    {
        await simulation.DelayAsync(mostMilliseconds: 3000);
        await Record.ExceptionAsync(() => change(state));
    }
}

internal enum Fault
{
    None,
    Fails,
    LandsLate,
    AnswerIsLost,
    IsRepeated,
}
