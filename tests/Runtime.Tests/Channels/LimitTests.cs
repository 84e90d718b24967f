namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class LimitTests
{
    private readonly WatchedClock clock = new();
    private readonly Limited join;

    public LimitTests() => join = new Limited(clock.Options);

    public static TheoryData<string> Kinds => ["queue", "dataless", "keyed", "replying", "dataless replying", "group", "read", "replying with a read", "absence", "timed"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_call_past_the_limit_throws_and_changes_nothing(string kind)
    {
        (Func<int, Task> send, Action drain) = Channel(kind);
        Task[] accepted = [send(1), send(2)];
        string[] before = join.Pending();

        ChannelFullException full = await Assert.ThrowsAsync<ChannelFullException>(() => send(3).Soon());
        Assert.Contains("limit of 2", full.Message, StringComparison.Ordinal);
        Assert.Equal(2, before.Length);
        Assert.Equal(before, join.Pending());

        drain();
        await Task.WhenAll(accepted).Soon();
        await join.Idle();
        Assert.Empty(join.Pending().Intersect(before));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Racing_senders_never_pass_the_limit(string kind)
    {
        Func<int, Task> send = Channel(kind).Send;
        int refused = 0;
        void Send(int n) => Interlocked.Add(ref refused, IsRefused(() => send(n)) ? 1 : 0);

        await Threads.Race(10, Send, Send, Send);
        Assert.Equal((28, 2), (refused, join.Pending().Length));
    }

    [Fact]
    public async Task A_call_that_matches_at_once_needs_no_room()
    {
        join.Keyed(1);
        join.Keyed(2);
        join.Key(3);
        join.Keyed(3);
        join.Row(1);
        join.Row(2);
        join.Pick(3);
        join.Row(3);
        await join.Idle();
        Assert.Equal(["Keyed(1)", "Keyed(2)", "Row(1)", "Row(2)"], join.Pending());
    }

    [Fact]
    public async Task A_refused_message_is_neither_read_nor_missed()
    {
        join.Config(1);
        join.Config(2);
        join.Job(3);
        Assert.Throws<ChannelFullException>(() => join.Config(3));
        join.Ban(1);
        join.Ban(2);
        Assert.Throws<ChannelFullException>(() => join.Ban(3));
        await join.Enter(3).Soon();
        await join.Idle();
        Assert.Equal(["Ban(1)", "Ban(2)", "Config(1)", "Config(2)", "Job(3)"], join.Pending());
    }

    [Fact]
    public void A_withdrawn_call_makes_room()
    {
        using var source = new CancellationTokenSource();
        _ = join.Ask(1, source.Token);
        _ = join.Ask(2);
        source.Cancel();
        _ = join.Ask(3);
        Assert.Equal(["Ask(2)", "Ask(3)"], join.Pending());
    }

    private static bool IsRefused(Func<Task> send)
    {
        try
        {
            return send().Exception?.InnerException is ChannelFullException;
        }
        catch (ChannelFullException)
        {
            return true;
        }
    }

    private static Func<int, Task> OneWay(Action<int> send) => n =>
    {
        send(n);
        return Task.CompletedTask;
    };

    private static Action Twice(Action<int> send) => () => Array.ForEach([1, 2], send);

    private (Func<int, Task> Send, Action Drain) Channel(string kind) => kind switch
    {
        "queue" => (OneWay(join.Put), Twice(_ => join.Drop())),
        "dataless" => (OneWay(_ => join.Release()), Twice(_ => join.Use())),
        "keyed" => (OneWay(join.Keyed), Twice(join.Key)),
        "replying" => (n => join.Ask(n), Twice(join.Answer)),
        "dataless replying" => (_ => join.Acquire().AsTask(), Twice(_ => join.Permit())),
        "group" => (OneWay(join.Row), join.Flush),
        "read" => (OneWay(join.Config), Twice(join.Unset)),
        "replying with a read" => (join.Pass, join.Open),
        "absence" => (OneWay(join.Ban), Twice(join.Pardon)),
        _ => (OneWay(join.Timed), () => clock.Advance(TimeSpan.FromSeconds(1))),
    };

    private sealed partial class Limited(JoinOptions options)
    {
        [Join(Limit = 2)] public partial void Put(int n);
        [Join(Limit = 2)] public partial void Release();
        [Join(Limit = 2)] public partial void Keyed(int n);
        [Join(Limit = 2)] public partial Task<int> Ask(int n, CancellationToken cancellationToken = default);
        [Join(Limit = 2)] public partial ValueTask Acquire();
        [Join(Limit = 2)] public partial void Row(int n);
        [Join(Limit = 2)] public partial void Config(int n);
        [Join(Limit = 2)] public partial Task Pass(int n);
        [Join(Limit = 2)] public partial void Ban(int n);
        [Join(Limit = 2)] public partial void Timed(int n);
        [Join] public partial void Drop();
        [Join] public partial void Use();
        [Join] public partial void Key(int n);
        [Join] public partial void Answer(int n);
        [Join] public partial void Permit();
        [Join] public partial void Flush();
        [Join] public partial void Pick(int n);
        [Join] public partial void Job(int n);
        [Join] public partial void Unset(int n);
        [Join] public partial void Open();
        [Join] public partial void Pardon(int n);
        [Join] public partial Task Enter(int n);

        [When("Put(_) & Drop()"), When("Release() & Use()"), When("Keyed(n) & Key(n)"), When("Acquire() & Permit()")]
        [When("Row(_){1,} & Flush()"), When("Row(n) & Pick(n)")]
        [When("?Config(n) & Job(n)"), When("Config(n) & Unset(n)"), When("Pass(_) & ?Open()")]
        [When("Enter(n) & !Ban(n)"), When("Ban(n) & Pardon(n)"), When("Timed(_) after 1s")]
        private void Take() { }

        [When("Ask(n) & Answer(n)")]
        private int Reply(int n) => n;
    }
}
