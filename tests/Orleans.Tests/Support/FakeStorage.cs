using JoinGen.Orleans.Storage;
using Orleans.Storage;

namespace JoinGen.Orleans.Tests;

/// <summary>A grain storage with ETags, whose writes a test can hold up or fail, before or after they land.</summary>
internal sealed class FakeStorage : IGrainStorage
{
    private readonly List<Row> rows = [];
    private int versions;

    public Func<Task> BeforeWrite { get; set; } = () => Task.CompletedTask;

    public Func<Task> AfterWrite { get; set; } = () => Task.CompletedTask;

    /// <summary>If set, this is a table without a unique index: ETags count a row's writes, and this comes between an insert's check and its commit.</summary>
    public Func<string, Task> InsideInsert { get; set; }

    /// <summary>How the provider spells a grain's key. It may refuse one.</summary>
    public Func<string, string> Spelling { get; set; } = key => key;

    public int Writes { get; private set; }

    public int LongestWrite { get; private set; }

    public Dictionary<string, string> Texts
    {
        get
        {
            lock (rows)
            {
                return rows.ToDictionary(row => row.Name, row => row.Text);
            }
        }
    }

    public void Put(string name, string text)
    {
        lock (rows)
        {
            rows.Add(new Row(name, text, NextETag(null)));
        }
    }

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (rows)
        {
            Row row = Find(NameOf(stateName, grainId));
            grainState.RecordExists = row is not null;
            grainState.State = (T)(object)new StoredText { Text = row?.Text };
            grainState.ETag = row?.ETag;
        }

        return Task.CompletedTask;
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await BeforeWrite();
        Row row;
        bool isSlowInsert = grainState.ETag is null && InsideInsert is not null;
        lock (rows)
        {
            row = new Row(NameOf(stateName, grainId), ((StoredText)(object)grainState.State).Text, NextETag(grainState.ETag));
            Remove(row.Name, grainState.ETag);
            rows.AddRange(isSlowInsert ? [] : [row]);
            Writes++;
            LongestWrite = Math.Max(LongestWrite, row.Text.Length);
        }

        if (isSlowInsert)
        {
            await InsideInsert(stateName);
            Put(row.Name, row.Text);
        }

        await AfterWrite();
        (grainState.ETag, grainState.RecordExists) = (row.ETag, true);
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (rows)
        {
            Remove(NameOf(stateName, grainId), grainState.ETag);
        }

        return Task.CompletedTask;
    }

    private string NameOf(string stateName, GrainId grainId) => $"{Spelling(grainId.Key.ToString())}/{stateName}";

    private string NextETag(string old) => InsideInsert is null ? $"e{++versions}" : $"{(old is null ? 1 : int.Parse(old, null) + 1)}";

    private Row Find(string name) => rows.Where(row => row.Name == name).SingleOrDefault();

    private void Remove(string name, string eTag)
    {
        if (eTag is null ? rows.Exists(row => row.Name == name) : rows.RemoveAll(row => row.Name == name && row.ETag == eTag) == 0)
        {
            throw new InconsistentStateException("The ETag has changed.");
        }
    }

    private sealed record Row(string Name, string Text, string ETag);
}
