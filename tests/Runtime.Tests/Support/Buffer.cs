namespace JoinGen.Runtime.Tests.Support;

/// <summary>The smallest join class in which callers wait.</summary>
internal sealed partial class Buffer<T>
{
    [Join] public partial void Put(T item);
    [Join] public partial ValueTask<T> TakeAsync(CancellationToken cancellationToken = default);
    [Join] public partial T Take(CancellationToken cancellationToken = default);

    [When("Put(item) & TakeAsync()")]
    [When("Put(item) & Take()")]
    private T Pass(T item) => item;
}
