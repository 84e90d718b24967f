namespace JoinGen.Runtime.Tests.Support;

/// <summary>Holds a rule at a known point until the test lets it go on.</summary>
internal sealed class Gate
{
    private readonly TaskCompletionSource reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource opened = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Reached => reached.Task.Soon();

    public void Open() => opened.SetResult();

    public void Pass() => PassAsync().GetAwaiter().GetResult();

    public Task PassAsync()
    {
        reached.TrySetResult();
        return opened.Task.Soon();
    }
}
