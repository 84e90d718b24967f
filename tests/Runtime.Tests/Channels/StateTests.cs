namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class StateTests
{
    [Fact]
    public async Task Each_rule_sees_the_state_that_the_last_one_sent()
    {
        var cell = new Cell();
        await cell.Change((self, n) => self.Value(n + 1)).Soon();
        await cell.Change((self, n) => self.Value(n * 10)).Soon();
        Assert.Equal(["Value(20)"], cell.Pending());
    }

    [Fact]
    public async Task The_old_state_is_put_back_if_the_rule_throws_before_sending()
    {
        var cell = new Cell();
        await Assert.ThrowsAsync<PlannedException>(() => cell.Change((_, _) => throw new PlannedException()).Soon());
        Assert.Equal(1, await cell.Get().Soon());
    }

    [Fact]
    public async Task The_new_state_stays_if_the_rule_throws_after_sending()
    {
        var cell = new Cell();
        await Assert.ThrowsAsync<PlannedException>(() => cell.Change((self, _) =>
        {
            self.Value(2);
            throw new PlannedException();
        }).Soon());
        Assert.Equal(["Value(2)"], cell.Pending());
    }

    [Fact]
    public async Task A_rule_that_throws_after_sending_puts_nothing_back_while_another_holds_the_state()
    {
        var cell = new Cell();
        var gate = new Gate();
        Task? holder = null;
        await Assert.ThrowsAsync<PlannedException>(() => cell.Change((self, _) =>
        {
            self.Value(2);
            holder = self.Hold(gate, fails: false);
            throw new PlannedException();
        }).Soon());
        Assert.Empty(cell.Pending());

        gate.Open();
        await holder!.Soon();
        Assert.Equal(["Value(3)"], cell.Pending());
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    public async Task A_rule_has_the_state_to_itself_across_awaits(bool fails, int expected)
    {
        var cell = new Cell();
        var gate = new Gate();
        Task holder = cell.Hold(gate, fails);
        Task<int> reader = cell.Get();
        Assert.Equal(["Get()"], cell.Pending());

        gate.Open();
        Assert.Equal(expected, await reader.Soon());
        Assert.Equal(fails, await Record.ExceptionAsync(holder.Soon) is PlannedException);
    }

    [Fact]
    public void A_second_state_message_throws_and_changes_nothing()
    {
        var cell = new Cell();
        Assert.Contains("Cell.Value", Assert.Throws<ChannelFullException>(() => cell.Value(2)).Message, StringComparison.Ordinal);
        Assert.Equal(["Value(1)"], cell.Pending());
    }

    [Fact]
    public async Task A_second_state_message_without_data_throws_too()
    {
        var join = new Pair();
        join.Free();
        Assert.Throws<ChannelFullException>(join.Free);
        Assert.Equal(["Free()"], await join.Close());
    }

    [Fact]
    public async Task Of_two_states_only_the_one_not_sent_is_put_back()
    {
        var join = new Pair();
        join.Free();
        join.Count(1);
        await Assert.ThrowsAsync<PlannedException>(() => join.Touch().Soon());
        Assert.Equal(["Count(2)", "Free()"], join.Pending());
    }

    [Fact]
    public void A_body_that_only_computes_the_state_leaves_the_old_one_when_it_throws()
    {
        var join = new Quotient();
        join.Value(12);
        Assert.Throws<DivideByZeroException>(() => join.Divide(0));
        Assert.Equal(12, join.Divide(4));
        Assert.Equal(["Value(3)"], join.Pending());
    }

    [Fact]
    public async Task A_rule_that_took_only_state_and_throws_faults_the_object_even_with_OnError()
    {
        var log = new ErrorLog();
        var join = new Countdown(log.Options);
        join.Left(3);

        Assert.IsType<PlannedException>((await Assert.ThrowsAsync<JoinFaultedException>(join.Idle)).InnerException);
        Waiting.Until(() => !log.Failures.IsEmpty);
        Assert.Equal(["Left(0)"], Assert.Single(log.Failures).Messages.Texts());
        Assert.Equal(["Left(0)"], join.Pending());
    }

    private sealed partial class Cell
    {
        public Cell() => Value(1);

        [Join(State = true)] public partial void Value(int n);
        [Join] public partial Task<int> Get();
        [Join] public partial Task Change(Action<Cell, int> change);
        [Join] public partial Task Hold(Gate gate, bool fails);

        [When("Value(n) & Get()")]
        private int Read(int n)
        {
            Value(n);
            return n;
        }

        [When("Value(n) & Change(change)")]
        private void Apply(int n, Action<Cell, int> change) => change(this, n);

        [When("Value(n) & Hold(gate, fails)")]
        private async Task Increment(int n, Gate gate, bool fails)
        {
            await gate.PassAsync();
            Value(fails ? throw new PlannedException() : n + 1);
        }
    }

    private sealed partial class Pair
    {
        [Join(State = true)] public partial void Free();
        [Join(State = true)] public partial void Count(int n);
        [Join] public partial Task Touch();

        [When("Free() & Count(n) & Touch()")]
        private void Half(int n)
        {
            Count(n + 1);
            throw new PlannedException();
        }
    }

    private sealed partial class Quotient
    {
        [Join(State = true)] public partial void Value(int n);
        [Join] public partial int Divide(int by);

        [When("Value(n) & Divide(by)")]
        private int Apply(int n, int by)
        {
            Value(n / by);
            return n;
        }
    }

    private sealed partial class Countdown(JoinOptions options)
    {
        [Join(State = true)] public partial void Left(int n);

        [When("Left(n)")]
        private void Step(int n) => Left(n == 0 ? throw new PlannedException() : n - 1);
    }
}
