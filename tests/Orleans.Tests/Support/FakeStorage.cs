using JoinGen.Orleans.Storage;
using Orleans.Storage;

namespace JoinGen.Orleans.Tests;

/// <summary>A grain storage with ETags, whose writes a test can hold up or fail, before or after they land.</summary>
internal sealed class FakeStorage : IGrainStorage
{
    private readonly Dictionary<string, (string Text, string ETag)> states = [];
    private int versions;

    public Func<Task> BeforeWrite { get; set; } = () => Task.CompletedTask;

    public Func<Task> AfterWrite { get; set; } = () => Task.CompletedTask;

    public int Writes { get; private set; }

    public int LongestWrite { get; private set; }

    public Dictionary<string, string> Texts
    {
        get
        {
            lock (states)
            {
                return states.ToDictionary(state => state.Key, state => state.Value.Text);
            }
        }
    }

    public void Put(string name, string text)
    {
        lock (states)
        {
            states[name] = (text, $"{++versions}");
        }
    }

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (states)
        {
            grainState.RecordExists = states.TryGetValue($"{grainId.Key}/{stateName}", out var state);
            (grainState.State, grainState.ETag) = ((T)(object)new StoredText { Text = state.Text }, state.ETag);
        }

        return Task.CompletedTask;
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await BeforeWrite();
        string text = ((StoredText)(object)grainState.State).Text, eTag;
        lock (states)
        {
            Put(Check(stateName, grainId, grainState.ETag), text);
            (eTag, Writes, LongestWrite) = ($"{versions}", Writes + 1, Math.Max(LongestWrite, text.Length));
        }

        await AfterWrite();
        (grainState.ETag, grainState.RecordExists) = (eTag, true);
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (states)
        {
            states.Remove(Check(stateName, grainId, grainState.ETag));
        }

        return Task.CompletedTask;
    }

    private string Check(string stateName, GrainId grainId, string eTag) =>
        $"{grainId.Key}/{stateName}" is var name && states.GetValueOrDefault(name).ETag == eTag ? name : throw new InconsistentStateException("The ETag has changed.");
}
