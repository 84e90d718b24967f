using System.Runtime.CompilerServices;

namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class CancellationTests : IDisposable
{
    private readonly CancellationTokenSource source = new();

    public static TheoryData<string> Types => ["ValueTask", "Task", "ValueTask<T>", "Task<T>", "T"];

    public void Dispose() => source.Dispose();

    [Theory]
    [MemberData(nameof(Types))]
    public async Task Cancelling_withdraws_a_pending_message_at_once(string type)
    {
        var join = new Callers();
        Task call = join.Call(type, source.Token);
        Waiting.Until(() => join.Pending().Length == 1);

        source.Cancel();
        Assert.Empty(join.Pending());
        OperationCanceledException exception = await Assert.ThrowsAnyAsync<OperationCanceledException>(call.Soon);
        Assert.Equal(source.Token, exception.CancellationToken);

        join.Give(1);
        Assert.Equal(["Give(1)"], join.Pending());
    }

    [Theory]
    [MemberData(nameof(Types))]
    public async Task A_token_that_is_cancelled_already_stops_the_call_before_it_can_match(string type)
    {
        var join = new Callers();
        join.Give(1);
        source.Cancel();
        Task call = join.Call(type, source.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(call.Soon);
        Assert.True(call.IsCanceled || type == "T");
        Assert.Equal(["Give(1)"], join.Pending());
    }

    [Fact]
    public void The_token_is_no_part_of_the_message()
    {
        var join = new Held();
        _ = join.Ask("what", source.Token);
        Assert.Equal(["what"], Assert.Single(Joins.Of(join).Pending()).Arguments);
    }

    [Fact]
    public async Task A_caller_whose_message_was_taken_gets_the_reply_although_it_cancels()
    {
        var join = new Held();
        var gate = new Gate();
        Task<object> call = join.Ask("what", source.Token);
        join.Allow(gate);
        await gate.Reached;

        source.Cancel();
        gate.Open();
        Assert.Equal("what", await call.Soon());
    }

    [Fact]
    public void Cancelling_frees_the_arguments()
    {
        var join = new Held();
        WeakReference argument = AskWithNewObject(join, source.Token);
        source.Cancel();
        GC.Collect();
        Assert.False(argument.IsAlive);
        GC.KeepAlive(join);
    }

    [Fact]
    public async Task The_other_callers_keep_their_places()
    {
        var buffer = new Buffer<int>();
        Task<int> first = buffer.TakeAsync().Soon(), second = buffer.TakeAsync(source.Token).Soon(), third = buffer.TakeAsync().Soon();
        source.Cancel();
        buffer.Put(1);
        buffer.Put(2);
        Assert.Equal((1, 2), (await first, await third));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => second);
    }

    [Fact]
    public async Task The_token_of_an_answered_call_does_not_touch_a_later_one()
    {
        var buffer = new Buffer<int>();
        Task<int> first = buffer.TakeAsync(source.Token).Soon();
        buffer.Put(1);
        Task<int> second = buffer.TakeAsync().Soon();
        source.Cancel();
        buffer.Put(2);
        Assert.Equal((1, 2), (await first, await second));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference AskWithNewObject(Held join, CancellationToken cancellationToken)
    {
        object argument = new();
        _ = join.Ask(argument, cancellationToken);
        return new WeakReference(argument);
    }

    private sealed partial class Callers
    {
        public Task Call(string type, CancellationToken cancellationToken) => type switch
        {
            "ValueTask" => A(cancellationToken).AsTask(),
            "Task" => B(cancellationToken),
            "ValueTask<T>" => C(cancellationToken).AsTask(),
            "Task<T>" => D(cancellationToken),
            _ => Threads.Start(() => E(cancellationToken)),
        };

        [Join] public partial void Give(int n);
        [Join] private partial ValueTask A(CancellationToken cancellationToken);
        [Join] private partial Task B(CancellationToken cancellationToken);
        [Join] private partial ValueTask<int> C(CancellationToken cancellationToken);
        [Join] private partial Task<int> D(CancellationToken cancellationToken);
        [Join] private partial int E(CancellationToken cancellationToken);

        [When("Give(_) & A()"), When("Give(_) & B()")]
        private void Release()
        {
        }

        [When("Give(n) & C()"), When("Give(n) & D()"), When("Give(n) & E()")]
        private int Answer(int n) => n;
    }

    private sealed partial class Held
    {
        [Join] public partial void Allow(Gate gate);
        [Join] public partial Task<object> Ask(object question, CancellationToken cancellationToken);

        [When("Allow(gate) & Ask(question)")]
        private async Task<object> Echo(Gate gate, object question)
        {
            await gate.PassAsync();
            return question;
        }
    }
}
