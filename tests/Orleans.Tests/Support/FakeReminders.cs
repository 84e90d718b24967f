using System.Collections.Concurrent;
using JoinGen.Orleans.Running;

namespace JoinGen.Orleans.Tests;

/// <summary>A table of reminders. Like Orleans's, it lets anyone overwrite one.</summary>
internal sealed class FakeReminders
{
    private readonly ConcurrentDictionary<(string Grain, string Name), TimeSpan> dueTimes = new();

    /// <summary>Comes before each change, and may hold it up or fail it.</summary>
    public Func<Task> BeforeChange { get; set; } = () => Task.CompletedTask;

    /// <summary>For each reminder, how long after it was set it first ticks.</summary>
    public TimeSpan[] DueTimes => [.. dueTimes.Values.Order()];

    public string[] Grains => [.. dueTimes.Keys.Select(key => key.Grain).Distinct().Order(StringComparer.Ordinal)];

    public IReminders Of(string grain) => new OfGrain(this, grain);

    private sealed class OfGrain(FakeReminders table, string grain) : IReminders
    {
        public TimeSpan Period => TimeSpan.FromMinutes(1);

        public async Task<Running.Reminder> AddAsync(string name, TimeSpan dueTime)
        {
            await table.BeforeChange();
            table.dueTimes[(grain, name)] = dueTime;
            return new Running.Reminder(name, () => RemoveAsync((grain, name)));
        }

        public Task<IReadOnlyList<Running.Reminder>> ListAsync() => Task.FromResult<IReadOnlyList<Running.Reminder>>(
            [.. table.dueTimes.Keys.Where(key => key.Grain == grain).Order().Select(key => new Running.Reminder(key.Name, () => RemoveAsync(key)))]);

        private async Task RemoveAsync((string, string) key)
        {
            await table.BeforeChange();
            table.dueTimes.TryRemove(key, out _);
        }
    }
}
