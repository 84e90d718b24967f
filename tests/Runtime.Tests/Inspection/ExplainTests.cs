namespace JoinGen.Runtime.Tests.Inspection;

public sealed partial class ExplainTests
{
    private const int Line = 100_000;

    private readonly Desk desk = new(new WatchedClock().Options);

    [Fact]
    public void One_way_messages_need_no_explanation()
    {
        desk.Paid(1);
        Assert.Equal(["No caller is waiting."], Lines());
    }

    [Fact]
    public void It_names_the_key_that_is_missing()
    {
        desk.Paid(1);
        desk.Packed(2);
        _ = desk.Collect(1);
        Assert.Equal(["Collect(1) is waiting.", "  HandOver lacks Packed(id) where id = 1."], Lines());
    }

    [Fact]
    public void It_counts_what_a_group_lacks_for_each_key()
    {
        Array.ForEach(["a", "b", "a"], team => desk.Join(team));
        Assert.Equal(
            [
                "Join(\"a\") is waiting.", "  Play lacks 1 more for Join(team){3} where team = \"a\".",
                "Join(\"b\") is waiting.", "  Play lacks 2 more for Join(team){3} where team = \"b\".",
                "Join(\"a\") is waiting.", "  Play lacks 1 more for Join(team){3} where team = \"a\".",
            ],
            Lines());
    }

    [Fact]
    public void It_names_a_missing_read_and_the_message_that_should_be_absent()
    {
        desk.Banned(1);
        desk.Banned(2);
        _ = desk.Enter(2);
        Assert.Equal(["Enter(2) is waiting.", "  Admit lacks ?Open(); is held back by Banned(2)."], Lines());
    }

    [Fact]
    public void It_names_a_guard_and_a_time()
    {
        desk.Offer(9);
        _ = desk.Bid(5);
        Assert.Equal(
            ["Bid(5) is waiting.", "  Trade has its messages, but its guard bid >= price is false.", "  Lapse has its messages, but the time of Bid(_) after 5s has not come."],
            Lines());
    }

    [Fact]
    public void A_caller_is_not_its_own_partner()
    {
        _ = desk.Swap(1);
        Assert.Equal(["Swap(1) is waiting.", "  Exchange lacks Swap(n) where n = 1."], Lines());
    }

    [Fact]
    public void It_covers_the_base_class()
    {
        _ = desk.Swap(1);
        _ = desk.Take();
        Assert.Equal(["Swap(1) is waiting.", "  Exchange lacks Swap(n) where n = 1.", "Take() is waiting.", "  Pass lacks Put(_)."], Lines());
    }

    [Fact]
    public async Task A_key_that_has_begun_to_throw_spoils_only_its_own_lines()
    {
        var key = new Brittle();
        _ = desk.Find(key);
        _ = desk.Take();
        desk.Stored(new Brittle());
        key.IsBroken = true;

        string[] lines = Lines();
        Assert.Contains(nameof(PlannedException), lines[1], StringComparison.Ordinal);
        Assert.Equal(["Take() is waiting.", "  Pass lacks Put(_)."], lines[2..]);
        await desk.Idle();
    }

    [Theory]
    [InlineData("keys", "  HandOver lacks Packed(id) where id = 99999.", Line)]
    [InlineData("one group", "  Start lacks 980000 more for Gather(_){1000000}.", Line / 5)]
    [InlineData("a leader and a group", "  Lead lacks 980000 more for Follow(_){999999}.", Line / 5)]
    public async Task A_long_line_of_waiters_is_explained(string shape, string last, int waiters)
    {
        for (int i = 0; i < waiters; i++)
        {
            if (shape == "keys")
            {
                desk.Paid(i);
            }

            _ = shape switch { "keys" => desk.Collect(i), "one group" => desk.Gather(i), _ => desk.Follow(i) };
        }

        string[] lines = await Threads.Start(Lines);
        Assert.Equal((2 * waiters, last), (lines.Length, lines[^1]));
    }

    private string[] Lines() => Joins.Of(desk).Explain().Split(Environment.NewLine);

    private sealed class Brittle
    {
        public bool IsBroken { get; set; }

        public override int GetHashCode() => IsBroken ? throw new PlannedException() : 0;
    }

    private partial class Counter
    {
        [Join] public partial void Put(int n);
        [Join] public partial Task Take();

        [When("Put(_) & Take()")]
        private void Pass() { }
    }

    private sealed partial class Desk(JoinOptions options) : Counter
    {
        [Join] public partial void Paid(int id);
        [Join] public partial void Packed(int id);
        [Join] public partial Task Collect(int id);
        [Join] public partial Task Join(string team);
        [Join] public partial Task Gather(int n);
        [Join] public partial Task Follow(int n);
        [Join] public partial void Open();
        [Join] public partial void Banned(int id);
        [Join] public partial Task Enter(int id);
        [Join] public partial void Offer(int price);
        [Join] public partial Task Bid(int bid);
        [Join] public partial Task Swap(int n);
        [Join] public partial void Stored(Brittle key);
        [Join] public partial Task Find(Brittle key);

        [When("Collect(id) & Paid(id) & Packed(id)")]
        private void HandOver() { }

        [When("Join(team){3}")]
        private void Play(string team) => Assert.NotEmpty(team);

        [When("Gather(_){1000000}")]
        private void Start() { }

        [When("Follow(_) & Follow(_){999999}")]
        private void Lead() { }

        [When("Enter(id) & ?Open() & !Banned(id)")]
        private void Admit() { }

        [When("Bid(bid) & Offer(price) when bid >= price")]
        private void Trade() { }

        [When("Bid(_) after 5s")]
        private void Lapse() { }

        [When("Swap(n) & Swap(n)")]
        private void Exchange() { }

        [When("Find(key) & Stored(key)")]
        private void Found() { }
    }
}
