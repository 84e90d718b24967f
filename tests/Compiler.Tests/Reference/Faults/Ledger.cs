using System.Collections.Concurrent;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>What a sabotaged class notes of its messages. Each has a number, except that those without data are only counted.</summary>
public sealed class Ledger
{
    private readonly TaskCompletionSource resumed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int lastNumber;

    public ConcurrentQueue<(string Channel, int Number)> Accepted { get; } = new();

    public ConcurrentQueue<(string Channel, int Number)> Taken { get; } = new();

    public int NextNumber() => Interlocked.Increment(ref lastNumber);

    public void Took(string channel, params IEnumerable<int> numbers) => numbers.ToList().ForEach(number => Taken.Enqueue((channel, number)));

    /// <summary>Holds a rule until the script lets it go, or the object closes.</summary>
    public Task PauseAsync(CancellationToken closing) => resumed.Task.WaitAsync(closing);

    public void Resume() => resumed.TrySetResult();
}

/// <summary>What every sabotaged class implements.</summary>
public interface ISabotaged
{
    /// <summary>The object, and its open channels.</summary>
    object[] Parts { get; }

    /// <summary>Returns a task if the channel replies. The task ends in the context of this call.</summary>
    Task? Send(string channel, object?[] arguments, int number, CancellationToken token);
}
