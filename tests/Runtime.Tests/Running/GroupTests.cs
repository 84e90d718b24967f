namespace JoinGen.Runtime.Tests.Running;

public sealed partial class GroupTests
{
    private readonly Batches join = new();

    [Fact]
    public async Task The_result_goes_to_every_caller()
    {
        int[] sums = await Task.WhenAll(join.Sum(1), join.Sum(2), join.Sum(4)).Soon();
        Assert.Equal([7, 7, 7], sums);
    }

    [Fact]
    public async Task Blocking_callers_all_get_the_result()
    {
        int[] sums = await Task.WhenAll(Enumerable.Range(1, 3).Select(n => Threads.Start(() => join.SumNow(n))));
        Assert.Equal([6, 6, 6], sums);
    }

    [Fact]
    public async Task An_exception_goes_to_every_caller()
    {
        Task<int>[] calls = [join.Sum(1), join.Sum(int.MaxValue), join.Sum(1)];
        await Assert.ThrowsAsync<OverflowException>(Task.WhenAll(calls).Soon);
        Assert.Single(calls.Select(call => call.Exception!.InnerException).Distinct());
        await join.Idle();
    }

    [Fact]
    public async Task Replies_line_up_with_the_values_and_may_be_used_later()
    {
        Task<int>[] calls = [join.Each(1), join.Each(2), join.Each(3)];
        await join.Idle();
        Assert.DoesNotContain(calls, call => call.IsCompleted);
        join.Held.ForEach(held => held.Reply.Return(10 * held.Value));

        int[] answers = await Task.WhenAll(calls).Soon();
        Assert.Equal([10, 20, 30], answers);
        Assert.Throws<InvalidOperationException>(() => join.Held[1].Reply.Return(0));
    }

    [Fact]
    public async Task An_exception_goes_only_to_those_without_a_reply()
    {
        Task<int>[] calls = [join.Divide(3), join.Divide(0), join.Divide(2)];
        Assert.Equal(2, await calls[0].Soon());
        await Assert.ThrowsAsync<DivideByZeroException>(calls[1].Soon);
        await Assert.ThrowsAsync<DivideByZeroException>(calls[2].Soon);
    }

    [Fact]
    public async Task A_cancelled_member_leaves_the_group()
    {
        using var source = new CancellationTokenSource();
        Task<int> first = join.Sum(1), cancelled = join.Sum(100, source.Token);
        await source.CancelAsync();
        int[] sums = await Task.WhenAll(first, join.Sum(2), join.Sum(4)).Soon();
        Assert.Equal([7, 7, 7], sums);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.Soon());
        Assert.True(cancelled.IsCanceled);
    }

    [Fact]
    public async Task A_member_that_cancels_after_the_match_gets_its_reply()
    {
        using var source = new CancellationTokenSource();
        Task<int>[] calls = [join.Each(1, source.Token), join.Each(2), join.Each(3)];
        await source.CancelAsync();
        await join.Idle();
        join.Held[0].Reply.Return(5);
        Assert.Equal(5, await calls[0].Soon());
    }

    [Fact]
    public async Task Closing_fails_a_partial_group_and_the_unanswered_of_a_full_one()
    {
        Task<int>[] calls = [join.Each(1), join.Each(2), join.Each(3), join.Each(4)];
        await join.Idle();
        join.Held[0].Reply.Return(5);
        Assert.Empty(await join.Close());

        Assert.Equal(5, await calls[0].Soon());
        foreach (Task call in calls[1..])
        {
            await Assert.ThrowsAsync<ObjectDisposedException>(call.Soon);
        }
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(-1, 5)]
    [InlineData(3, 2)]
    public async Task Invalid_bounds_fault_the_object_and_are_named(int least, int most)
    {
        var sized = new Sized(() => least, most);
        JoinFaultedException fault = await Assert.ThrowsAsync<JoinFaultedException>(() => sized.Arrive(1).Soon());
        Assert.Contains($"{{this.Least,this.most}} has the bounds {least} and {most}", Assert.IsType<InvalidOperationException>(fault.InnerException).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_size_that_throws_goes_to_OnError_and_the_caller_waits_on()
    {
        bool isBroken = true;
        var log = new ErrorLog();
        var sized = new Sized(() => isBroken ? throw new PlannedException() : 2, 2, log.Options);
        Task<int> first = sized.Arrive(1);
        Assert.IsType<PlannedException>(Assert.Single(log.Failures).Exception);
        Assert.Equal(["Arrive(1)"], sized.Pending());

        isBroken = false;
        int[] sums = await Task.WhenAll(first, sized.Arrive(2)).Soon();
        Assert.Equal([3, 3], sums);
    }

    [Fact]
    public async Task Explaining_survives_a_size_that_has_begun_to_throw()
    {
        bool isBroken = false;
        var sized = new Sized(() => isBroken ? throw new PlannedException() : 2, 2);
        Task call = sized.Arrive(1);
        isBroken = true;
        Assert.StartsWith("Arrive(1) is waiting.", Joins.Of(sized).Explain(), StringComparison.Ordinal);
        await sized.Close();
        await Assert.ThrowsAsync<ObjectDisposedException>(call.Soon);
    }

    private sealed partial class Batches
    {
        public List<(int Value, Reply<int> Reply)> Held { get; } = [];

        [Join] public partial Task<int> Sum(int n, CancellationToken cancellationToken = default);
        [Join] public partial int SumNow(int n);
        [Join] public partial Task<int> Each(int n, CancellationToken cancellationToken = default);
        [Join] public partial Task<int> Divide(int n);

        [When("Sum(values){3}"), When("SumNow(values){3}")]
        private int Add(IReadOnlyList<int> values) => values.Sum();

        [When("Each(values){3} -> replies")]
        private void Hold(IReadOnlyList<int> values, IReadOnlyList<Reply<int>> replies) => Held.AddRange(values.Zip(replies));

        [When("Divide(values){3} -> replies")]
        private void DivideEach(IReadOnlyList<int> values, IReadOnlyList<Reply<int>> replies)
        {
            foreach ((int value, Reply<int> reply) in values.Zip(replies))
            {
                reply.Return(6 / value);
            }
        }
    }

    private sealed partial class Sized(Func<int> least, int most, JoinOptions? options = null)
    {
        private int Least => least();

        [Join] public partial Task<int> Arrive(int n);

        [When("Arrive(values){this.Least,this.most}")]
        private int Add(IReadOnlyList<int> values) => values.Sum();
    }
}
