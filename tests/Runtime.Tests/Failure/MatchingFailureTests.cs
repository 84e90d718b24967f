namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class MatchingFailureTests
{
    private readonly ErrorLog log = new();

    public static TheoryData<string> Places => ["guard", "getter", "Deconstruct", "Equals"];

    [Theory]
    [MemberData(nameof(Places))]
    public async Task Code_that_throws_spoils_only_its_own_combination(string place)
    {
        var join = new Matcher(log.Options);
        await Threads.Start(() => join.SendBoth(place, new Item(1, () => throw new PlannedException())));
        await join.Idle();
        RuleFailure failure = Assert.Single(log.Failures);
        Assert.IsType<PlannedException>(failure.Exception);
        Assert.Equal("Run", failure.Rule.Name);
        Assert.NotEmpty(failure.Messages);
        Assert.Equal((0, 2), (join.Fired, join.Pending().Length));

        await Threads.Start(() => join.Send(place, new Item(1)));
        await join.Idle();
        Assert.Equal((1, 1), (join.Fired, join.Pending().Length));
    }

    [Theory]
    [MemberData(nameof(Places))]
    public async Task Code_that_calls_a_channel_of_its_own_object_does_not_match_and_leaves_no_message(string place)
    {
        foreach (Action<Matcher> callBack in new Action<Matcher>[] { self => self.Other(), self => self.Send(place, new Item(2)), self => self.Single(new Item(2)) })
        {
            var errors = new ErrorLog();
            var join = new Matcher(errors.Options);
            await Threads.Start(() => join.SendBoth(place, new Item(1, () => callBack(join))));
            await join.Idle();
            Assert.IsType<InvalidOperationException>(Assert.Single(errors.Failures).Exception);
            Assert.Equal((0, 2), (join.Fired, join.Pending().Length));
        }
    }

    [Theory]
    [MemberData(nameof(Places))]
    public async Task Without_OnError_the_object_faults_and_keeps_the_message(string place)
    {
        var join = new Matcher(null);
        await Threads.Start(() => join.SendBoth(place, new Item(1, () => throw new PlannedException())));
        Assert.IsType<PlannedException>((await Assert.ThrowsAsync<JoinFaultedException>(join.Idle)).InnerException);
        Assert.Equal(2, join.Pending().Length);
    }

    [Theory]
    [MemberData(nameof(Places))]
    public async Task Code_may_call_another_object(string place)
    {
        var other = new Buffer<int>();
        var join = new Matcher(null);
        await Threads.Start(() => join.SendBoth(place, new Item(1, () => other.Put(1))));
        await join.Idle();
        Assert.Equal(1, join.Fired);
        Assert.Contains("Put(1)", other.Pending());
    }

    [Theory]
    [InlineData("Pending")]
    [InlineData("CloseAsync")]
    public async Task A_guard_that_asks_for_the_objects_lock_fails_and_does_not_hang(string member)
    {
        var join = new Matcher(log.Options);
        await Threads.Start(() => join.SendBoth("guard", new Item(1, () => _ = member == "Pending" ? join.Pending() : (object)Joins.Of(join).CloseAsync())));
        Assert.IsType<InvalidOperationException>(Assert.Single(log.Failures).Exception);
    }

    [Fact]
    public async Task A_guard_that_cancels_a_waiting_caller_does_not_hang()
    {
        var join = new Matcher(log.Options);
        using var source = new CancellationTokenSource();
        Task waiting = join.Wait(source.Token);
        await Threads.Start(() => join.SendBoth("guard", new Item(1, source.Cancel)));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(waiting.Soon);
    }

    [Fact]
    public void When_a_one_atom_guard_throws_the_next_rule_is_tried()
    {
        var join = new Matcher(log.Options);
        Assert.Equal("checked", join.Single(new Item(1)));
        Assert.Equal("fallback", join.Single(new Item(1, () => throw new PlannedException())));
        Assert.Equal("Checked", Assert.Single(log.Failures).Rule.Name);
    }

    [Fact]
    public async Task A_caller_whose_own_guard_faults_the_object_does_not_hang()
    {
        var join = new Matcher(null);
        join.Limit(0);
        await Assert.ThrowsAsync<JoinFaultedException>(() => join.Ask(new Item(1, () => throw new PlannedException())).Soon());
    }

    [Fact]
    public async Task An_Equals_that_throws_once_does_not_strand_the_older_message()
    {
        var join = new Matcher(log.Options);
        int calls = 0;
        join.SendBoth("Equals", new Item(1, () => _ = calls++ == 0 ? throw new PlannedException() : 0));
        join.Right(new Item(1));
        await join.Idle();
        Assert.Equal((1, 1), (join.Fired, join.Pending().Length));
    }

    [Fact]
    public async Task A_message_that_cannot_be_hashed_fails_its_own_call_and_changes_nothing()
    {
        var join = new Matcher(null);
        var broken = new Item(1) { OnHash = () => throw new PlannedException() };
        Assert.Throws<PlannedException>(() => join.Right(broken));
        join.Left(new Item(1));
        Assert.Throws<PlannedException>(() => join.Right(broken));
        Assert.Throws<InvalidOperationException>(() => join.Right(new Item(1) { OnHash = join.Other }));
        Assert.Equal(["Left(#1)"], join.Pending());

        join.Right(new Item(1));
        await join.Idle();
        Assert.Equal(1, join.Fired);
    }

    /// <summary>Runs the test's code whenever matching looks at it.</summary>
    private sealed class Item(int id, Action? onLook = null)
    {
        public Action? OnHash { get; init; }

        public int Id
        {
            get
            {
                onLook?.Invoke();
                return id;
            }
        }

        public void Deconstruct(out int first, out int second) => (first, second) = (Id, 0);

        public override bool Equals(object? obj) => obj is Item other && Id == other.Id;

        public override int GetHashCode()
        {
            OnHash?.Invoke();
            return id;
        }

        public override string ToString() => $"#{id}";
    }

    private sealed partial class Matcher(JoinOptions? options)
    {
        private int fired;

        public int Fired => Volatile.Read(ref fired);

        public void SendBoth(string place, Item item)
        {
            if (place == "Equals")
            {
                Left(new Item(1));
            }
            else
            {
                Limit(0);
            }

            Send(place, item);
        }

        public void Send(string place, Item item)
        {
            Action<Item> channel = place switch
            {
                "guard" => Guarded,
                "getter" => Read,
                "Deconstruct" => TakenApart,
                _ => Right,
            };
            channel(item);
        }

        [Join] public partial void Limit(int limit);
        [Join] public partial void Guarded(Item item);
        [Join] public partial void Read(Item item);
        [Join] public partial void TakenApart(Item item);
        [Join] public partial void Left(Item key);
        [Join] public partial void Right(Item key);
        [Join] public partial void Other();
        [Join] public partial Task Ask(Item item);
        [Join] public partial Task Wait(CancellationToken cancellationToken);
        [Join] public partial string Single(Item item);

        [When("Limit(limit) & Guarded(item) when item.Id > limit")]
        [When("Limit(limit) & Ask(item) when item.Id > limit")]
        [When("Limit(_) & Read({ Id: 1 })")]
        [When("Limit(_) & TakenApart((1, 0))")]
        [When("Limit(-1) & Wait()")]
        [When("Left(key) & Right(key)")]
        private void Run() => Interlocked.Increment(ref fired);

        [When("Single(item) when item.Id > 0")]
        private string Checked() => "checked";

        [When("Single(_)")]
        private string Fallback() => "fallback";
    }
}
