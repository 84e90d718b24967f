using JoinGen;

namespace Classics;

/// <summary>Turns single calls into bulk ones. A batch leaves when it has 100 calls, or when its oldest has waited 50 ms.</summary>
public sealed partial class Batcher<TRequest, TResponse>(
    Func<IReadOnlyList<TRequest>, Task<IReadOnlyList<TResponse>>> send,
    JoinOptions options)
{
    [Join] public partial Task<TResponse> CallAsync(TRequest request, CancellationToken cancellationToken = default);

    // If this throws, every caller in the batch gets the exception.
    [When("CallAsync(requests){100} -> callers")]
    [When("CallAsync(requests){1,100} after 50ms -> callers")]
    private async Task Flush(IReadOnlyList<TRequest> requests, IReadOnlyList<Reply<TResponse>> callers)
    {
        IReadOnlyList<TResponse> responses = await send(requests);
        if (responses.Count != requests.Count)
        {
            throw new InvalidOperationException($"{requests.Count} requests got {responses.Count} responses.");
        }

        foreach ((Reply<TResponse> caller, TResponse response) in callers.Zip(responses))
        {
            caller.Return(response);
        }
    }
}
