using System.Runtime.CompilerServices;
using JoinGen.Runtime.Tests.Memory;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Open;

[Collection(nameof(Alone))]
public sealed class CollectionTests
{
    [Theory]
    [InlineData("detached")]
    [InlineData("closed")]
    public void Channels_keep_an_object_alive_only_while_it_is_attached(string fate)
    {
        JoinChannel<int> numbers = new(), slow = new();
        JoinChannel<int, int> calls = new(), scale = new();
        using IDisposable neighbour = Joins.Attach(new Bridge(numbers, slow));

        // An attachment holds its object until it is disposed, so only those that will be are kept.
        List<IDisposable> attachments = [];
        WeakReference[] joins = Use(numbers, slow, calls, scale, fate == "detached" ? attachments.Add : _ => { });
        GC.Collect();
        Assert.All(joins, join => Assert.True(join.IsAlive));

        attachments.ForEach(attachment => attachment.Dispose());
        Array.ForEach(fate == "closed" ? joins : [], Close);

        Waiting.Until(() =>
        {
            GC.Collect();
            return !Array.Exists(joins, join => join.IsAlive);
        });
        Assert.Equal(["Send(1)"], slow.Pending());
        GC.KeepAlive((numbers, calls, scale, attachments));
    }

    private static void Close(WeakReference join) => Assert.Empty(join.Target!.Close().Result);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference[] Use(JoinChannel<int> numbers, JoinChannel<int> slow, JoinChannel<int, int> calls, JoinChannel<int, int> scale, Action<IDisposable> keep)
    {
        var adder = new Adder(numbers, calls);
        object[] joins = [adder, new Scaler(scale, 2), new Sink(numbers, n => n > 1), new Sweeper(slow, new() { TimeProvider = new FakeTimeProvider() })];
        Array.ForEach(joins, join => keep(Joins.Attach(join)));
        adder.Permit(1);
        numbers.Send(1);
        numbers.Send(2);
        slow.Send(1);
        Task<int>[] replies = [calls.CallAsync(1).AsTask(), scale.CallAsync(2).AsTask(), scale.CallAsync(3).AsTask()];
        Assert.Equal([2, 4, 6], replies.Select(reply => reply.Result));
        return [.. joins.Select(join => new WeakReference(join))];
    }
}
