namespace JoinGen.Testing;

/// <summary>
/// Someone in the story: the scenario, a spawned task, a queued rule or the clock. It is the synchronization context of its
/// code, which brings every <c>await</c> back to the explorer.
/// </summary>
/// <param name="run">The schedule that it belongs to.</param>
/// <param name="key">Tells it from the others, and finds it again in a similar schedule.</param>
/// <param name="name">What the story calls it.</param>
internal sealed class Actor(Run run, int key, string name) : SynchronizationContext
{
    private int children;

    public int Key => key;

    public string Name => name;

    /// <summary>For the scenario and its spawned tasks, which must all end.</summary>
    public Task? Task { get; set; }

    /// <summary>Whether it has passed a token to a channel, and so may well look at the token when it goes on.</summary>
    public bool UsesTokens { get; set; }

    public Actor NewChild(string childName) => new(run, HashCode.Combine(key, ++children), childName);

    public override void Post(SendOrPostCallback d, object? state) => run.Resume(this, () => d(state));

    public override SynchronizationContext CreateCopy() => this;

    public override void OperationStarted() => run.Escape("The scenario calls an async void method, whose end nobody can wait for. Make it return a Task.");
}
