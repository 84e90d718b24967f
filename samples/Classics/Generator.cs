using JoinGen;

namespace Classics;

/// <summary>A sequence that pushes its items into a channel, one call at a time. The reply says whether to go on.</summary>
public sealed partial class Generator<T>(Func<JoinChannel<T, bool>, Task> run) : IAsyncEnumerable<T>
{
    public Task RunAsync(JoinChannel<T, bool> emit) => run(emit);

    /// <summary>Turns push into pull. The generator runs one item ahead; disposing tells it to stop, and waits until it has.</summary>
    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        var pull = new Pull(new JoinChannel<T, bool>("Emit"));
        using IDisposable attached = Joins.Attach(pull);
        Task running = pull.DrainAsync(this);
        try
        {
            while (await pull.NextAsync(cancellationToken) is (true, var item))
            {
                yield return item;
            }
        }
        finally
        {
            pull.Done();
            await running;
        }
    }

    private sealed partial class Pull(JoinChannel<T, bool> emit)
    {
        [Join] public partial ValueTask<(bool HasItem, T Item)> NextAsync(CancellationToken cancellationToken);
        [Join] public partial void Done();

        public async Task DrainAsync(Generator<T> source)
        {
            try
            {
                await source.RunAsync(emit);
            }
            finally
            {
                Done();
            }
        }

        [When("NextAsync() & emit(item) -> producer")]
        private static (bool, T) Hand(T item, Reply<bool> producer)
        {
            producer.Return(true);
            return (true, item);
        }

        // Whichever side is done first, the other hears of it at its next call.
        [When("NextAsync() & ?Done()")] private static (bool, T) End() => default;
        [When("emit(_) & ?Done()")] private static bool Stop() => false;
    }
}
