using JoinGen;

namespace Classics;

/// <summary>Lets at most so many callers pass in any window of time, oldest first.</summary>
public sealed partial class RateLimiter
{
    private readonly TimeSpan window;
    private readonly JoinOptions? options;

    public RateLimiter(int permits, TimeSpan window, JoinOptions? options = null)
    {
        this.window = window;
        this.options = options;
        for (int permit = 0; permit < permits; permit++)
        {
            Permit();
        }
    }

    [Join] public partial ValueTask WaitAsync(CancellationToken cancellationToken = default);
    [Join] private partial void Permit();
    [Join] private partial void Spent();

    [When("WaitAsync() & Permit()")]
    private void Pass() => Spent();

    [When("Spent() after this.window")]
    private void Renew() => Permit();
}
