using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Stress;

/// <summary>The plans that only one-way channels get, where no stock can reach them: counts, and keys alone.</summary>
public sealed partial class PlanTests
{
    private const int Each = 20_000;

    [Fact]
    public async Task Tokens_are_all_paired_or_pending_while_snapshots_are_taken()
    {
        var tokens = new Tokens();

        await Task.WhenAll(Repeat(Each, _ => tokens.A()), Repeat(Each, _ => tokens.A()), Repeat(Each + 7, _ => tokens.B()), Repeat(20, _ => Joins.Of(tokens).Pending()));

        await Joins.Of(tokens).WhenIdleAsync().Soon();
        Assert.Equal((Each, "B() 7"), (tokens.Fired, Tally(Joins.Of(tokens).Pending())));
    }

    [Fact]
    public void A_rule_may_need_many_counts()
    {
        var tokens = new ManyTokens();

        Enumerable.Range(0, 1000).ToList().ForEach(_ => tokens.A());
        Assert.Equal("A() 1000", Tally(Joins.Of(tokens).Pending()));
        Enumerable.Range(0, 1003).ToList().ForEach(_ => tokens.Others());

        Assert.Equal(1000, tokens.Fired);
        Assert.Equal("B() 3, C() 3, D() 3, E() 3, F() 3, G() 3, H() 3", Tally(Joins.Of(tokens).Pending()));
    }

    [Fact]
    public async Task Every_token_accepted_while_closing_is_taken_or_returned()
    {
        const int Rounds = 500;
        Tokens[] all = [.. Enumerable.Range(0, Rounds).Select(_ => new Tokens())];
        int[] accepted = new int[Rounds];
        var closings = new Task<IReadOnlyList<PendingMessage>>[Rounds];

        await Threads.Race(Rounds, i => accepted[i] = UntilClosed(_ => all[i].A(), _ => all[i].B(), _ => all[i].A()), i => closings[i] = Joins.Of(all[i]).CloseAsync());

        foreach ((int i, IReadOnlyList<PendingMessage> left) in (await Task.WhenAll(closings).Soon()).Index())
        {
            Assert.Equal(accepted[i], (all[i].Fired * 3) + left.Count);
        }
    }

    [Fact]
    public async Task A_keyed_group_joins_every_key_once_while_snapshots_are_taken()
    {
        var join = new Keyed();
        join.Left(-1);

        await Task.WhenAll(Repeat(Each, join.Left), Repeat(Each, key => join.Right(Each - 1 - key)), Repeat(20, _ => Joins.Of(join).Pending()));

        await Joins.Of(join).WhenIdleAsync().Soon();
        Assert.Equal(Enumerable.Range(0, Each), join.Joined.Order());
        Assert.Equal("Left(-1) 1", Tally(Joins.Of(join).Pending()));
    }

    [Fact]
    public async Task Every_key_accepted_while_closing_is_taken_or_returned()
    {
        const int Rounds = 300;
        Keyed[] all = [.. Enumerable.Range(0, Rounds).Select(_ => new Keyed())];
        int[] accepted = new int[Rounds];
        var closings = new Task<IReadOnlyList<PendingMessage>>[Rounds];

        await Threads.Race(Rounds, i => accepted[i] = UntilClosed(all[i].Left, key => all[i].Right(key - 2)), i => closings[i] = Joins.Of(all[i]).CloseAsync());

        foreach ((int i, IReadOnlyList<PendingMessage> left) in (await Task.WhenAll(closings).Soon()).Index())
        {
            Assert.Equal(accepted[i], (all[i].Joined.Count * 2) + left.Count);
        }
    }

    private static Task Repeat(int times, Action<int> call) => Threads.Start(() => Enumerable.Range(0, times).ToList().ForEach(call));

    private static string Tally(IEnumerable<PendingMessage> messages) => string.Join(", ", messages.CountBy(message => message.ToString()).Select(kind => $"{kind.Key} {kind.Value}"));

    private static int UntilClosed(params Action<int>[] calls)
    {
        int accepted = 0;
        Exception? refusal = Record.Exception(() =>
        {
            for (; accepted < 60; accepted++)
            {
                calls[accepted % calls.Length](accepted / calls.Length);
            }
        });
        Assert.True(refusal is null or ObjectDisposedException, refusal?.ToString());
        return accepted;
    }

    private sealed partial class Tokens
    {
        public int Fired;

        [Join] public partial void A();
        [Join] public partial void B();

        [When("A() & A() & B()")] private void Fire() => Interlocked.Increment(ref Fired);
    }

    private sealed partial class ManyTokens
    {
        public int Fired;

        public void Others() => Array.ForEach<Action>([B, C, D, E, F, G, H], send => send());

        [Join] public partial void A();
        [Join] public partial void B();
        [Join] public partial void C();
        [Join] public partial void D();
        [Join] public partial void E();
        [Join] public partial void F();
        [Join] public partial void G();
        [Join] public partial void H();

        [When("A & B & C & D & E & F & G & H", Inline = true)] private void Fire() => Fired++;
    }

    private sealed partial class Keyed
    {
        public ConcurrentQueue<int> Joined { get; } = new();

        [Join] public partial void Left(int key);
        [Join] public partial void Right(int key);

        [When("Left(key) & Right(key)")] private void Meet(int key) => Joined.Enqueue(key);
    }
}
