namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class InheritanceTests
{
    private readonly Child join = new();

    [Fact]
    public void The_view_shows_the_rules_and_messages_of_both_classes()
    {
        join.ParentPut(1);
        join.ChildPut(2);
        Assert.Equal(["ChildPut(2)", "ParentPut(1)"], join.Pending());
        Assert.Equal(["ChildPass", "ChildRun", "ParentPass", "ParentRun"], Joins.Of(join).Rules.Select(rule => rule.Name));
    }

    [Fact]
    public async Task Closing_closes_both()
    {
        Task[] waiting = [join.ParentTake(), join.ChildTake()];
        await join.Close();
        foreach (Task call in waiting)
        {
            await Assert.ThrowsAsync<ObjectDisposedException>(call.Soon);
        }

        Assert.Throws<ObjectDisposedException>(() => join.ParentPut(1));
        Assert.Throws<ObjectDisposedException>(() => join.ChildPut(1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_fault_in_either_class_stops_the_other(bool inParent)
    {
        Task waiting = inParent ? join.ChildTake() : join.ParentTake();
        Post(inParent, () => throw new PlannedException());
        await Assert.ThrowsAsync<JoinFaultedException>(waiting.Soon);
        await Assert.ThrowsAsync<JoinFaultedException>(join.Close);
    }

    [Fact]
    public async Task A_class_first_called_after_the_fault_is_faulted_too()
    {
        Task waiting = join.ParentTake();
        join.ParentPost(() => throw new PlannedException());
        await Assert.ThrowsAsync<JoinFaultedException>(waiting.Soon);
        Assert.Throws<JoinFaultedException>(() => join.ChildPut(1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Closing_waits_for_the_rules_of_either_class(bool inParent)
    {
        var gate = new Gate();
        Post(inParent, async () =>
        {
            await gate.PassAsync();
            join.ParentPut(1);
            join.ChildPut(2);
        });
        Task<string[]> closing = join.Close();
        gate.Open();
        Assert.Equal(["ChildPut(2)", "ParentPut(1)"], await closing);
    }

    private void Post(bool inParent, Func<Task> body) => (inParent ? (Action<Func<Task>>)join.ParentPost : join.ChildPost)(body);

    private partial class Parent
    {
        [Join] public partial void ParentPut(int n);
        [Join] public partial Task<int> ParentTake();
        [Join] public partial void ParentPost(Func<Task> body);

        [When("ParentPut(n) & ParentTake()")]
        private int ParentPass(int n) => n;

        [When("ParentPost(body)")]
        private Task ParentRun(Func<Task> body) => body();
    }

    private class Between : Parent;

    private sealed partial class Child : Between
    {
        [Join] public partial void ChildPut(int n);
        [Join] public partial Task<int> ChildTake();
        [Join] public partial void ChildPost(Func<Task> body);

        [When("ChildPut(n) & ChildTake()")]
        private int ChildPass(int n) => n;

        [When("ChildPost(body)")]
        private Task ChildRun(Func<Task> body) => body();
    }
}
