using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Running;

/// <summary>Rules that go on with the next match on the same thread, and rules that run on whichever thread is at hand.</summary>
public sealed partial class MailboxTests
{
    private const int Jobs = 20_000;

    private static readonly AsyncLocal<string?> Local = new();

    private readonly ErrorLog log = new();

    [Fact]
    public async Task A_backlog_is_worked_off_in_order_and_each_failure_names_its_own_message()
    {
        var actor = new Actor(log.Options);
        List<int> done = [];
        for (int i = 0; i < Jobs; i++)
        {
            int job = i;
            actor.Job(job, () => done.Add(job % 1000 == 999 ? throw new PlannedException() : job));
        }

        Assert.Equal(Jobs - (Jobs / 1000), await actor.Count().Soon());
        await actor.Idle();
        Assert.Equal(Enumerable.Range(0, Jobs).Where(job => job % 1000 != 999), done);
        Assert.Equal(
            Enumerable.Range(0, Jobs).Where(job => job % 1000 == 999),
            log.Failures.Select(failure => (int)failure.Messages[0].Arguments[0]!).Order());
    }

    [Fact]
    public async Task Senders_that_race_with_the_backlog_lose_nothing()
    {
        var actor = new Actor(log.Options);
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Threads.Start(() => Enumerable.Range(0, Jobs).ToList().ForEach(i => actor.Job(i, () => { })))));
        Assert.Equal([$"Done({3 * Jobs})"], (await Joins.Of(actor).DrainAsync().Soon()).Texts());
    }

    [Fact]
    public async Task Each_rule_of_a_backlog_starts_in_the_empty_context()
    {
        var actor = new Actor(log.Options);
        ConcurrentBag<string?> seen = [];
        for (int i = 0; i < 1000; i++)
        {
            actor.Job(i, () =>
            {
                seen.Add(Local.Value);
                Local.Value = "left over";
            });
        }

        await actor.Idle();
        Assert.Equal([null], seen.Distinct());
    }

    [Fact]
    public async Task A_rule_that_goes_on_after_sending_its_state_does_not_hold_up_the_next()
    {
        var actor = new Actor(log.Options);
        Gate first = new(), rest = new();
        actor.Job(0, first.Pass);
        actor.Early(rest.Pass);
        Task<int> next = actor.Count();

        first.Open();
        Assert.Equal(1, await next.Soon());
        rest.Open();
    }

    [Fact]
    public async Task An_endless_cycle_of_quick_rules_lets_its_sender_go()
    {
        var cycle = new QuickCycle();
        await Threads.Start(() => cycle.Ping(0));
        Assert.Single(await cycle.Close());
    }

    private sealed partial class Actor
    {
        private readonly JoinOptions options;

        public Actor(JoinOptions options)
        {
            this.options = options;
            Done(0);
        }

        [Join] public partial void Job(int n, Action body);
        [Join] public partial void Early(Action body);
        [Join] public partial Task<int> Count();
        [Join(State = true)] private partial void Done(int count);

        [When("Job(_, body) & Done(count)")]
        private void Work(Action body, int count)
        {
            body();
            Done(count + 1);
        }

        [When("Early(body) & Done(count)")]
        private void LetGo(Action body, int count)
        {
            Done(count);
            body();
        }

        [When("Count() & Done(count)")]
        private int Tell(int count)
        {
            Done(count);
            return count;
        }
    }

    private sealed partial class QuickCycle
    {
        [Join] public partial void Ping(int n);
        [Join] private partial void Pong(int n);

        [When("Ping(n)")] private void There(int n) => Pong(n + 1);
        [When("Pong(n)")] private void Back(int n) => Ping(n + 1);
    }
}
