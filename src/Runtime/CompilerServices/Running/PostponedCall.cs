using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>A call that a host makes when it chooses. Awaiting it gives what the call has returned.</summary>
internal sealed class PostponedCall<TResult>(JoinHost host, Func<TResult> call) : ICriticalNotifyCompletion
{
    private TResult? result;

    public bool IsCompleted { get; private set; }

    public PostponedCall<TResult> GetAwaiter() => this;

    public TResult GetResult() => result!;

    public void OnCompleted(Action continuation) => host.Postpone(Call, continuation);

    public void UnsafeOnCompleted(Action continuation) => OnCompleted(continuation);

    private void Call()
    {
        result = call();
        IsCompleted = true;
    }
}
