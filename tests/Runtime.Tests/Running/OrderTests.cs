namespace JoinGen.Runtime.Tests.Running;

public sealed partial class OrderTests
{
    private readonly ErrorLog errors = new();

    [Fact]
    public async Task Strings_are_ordered_ordinally_and_null_comes_first()
    {
        var shelves = new Shelves(errors.Options);
        Array.ForEach(["b", null, "a", "B"], shelves.Name);

        Assert.Equal([null, "B", "a", "b"], await TakeAsync(4, shelves.NextNameAsync));
    }

    [Fact]
    public async Task A_key_may_be_an_expression_of_a_type_of_the_users()
    {
        var shelves = new Shelves(errors.Options);
        Array.ForEach([new Box(new(1)), new Box(new(3)), new Box(new(2))], shelves.Put);

        Assert.Equal([3, 2, 1], await TakeAsync(3, shelves.NextBoxAsync));
    }

    [Fact]
    public async Task A_key_that_throws_keeps_its_message_from_the_rule_and_a_comparison_that_throws_loses_nothing()
    {
        var shelves = new Shelves(errors.Options);
        Array.ForEach([null!, new Box(new(1)), new Box(new(-1))], shelves.Put);

        Assert.Equal([1, -1], await TakeAsync(2, shelves.NextBoxAsync));
        Assert.Equal(["Put(null)"], shelves.Pending());
        Assert.Equal([typeof(NullReferenceException), typeof(PlannedException)], errors.Failures.Select(failure => failure.Exception.GetType()));
    }

    [Fact]
    public async Task A_price_that_is_not_a_number_does_not_hide_the_others()
    {
        var shelves = new Shelves(errors.Options);
        Array.ForEach([double.NaN, 5, 3], shelves.Ask);

        Assert.Equal(3, await shelves.BidAsync(9).Soon());
    }

    [Fact]
    public async Task Names_that_a_released_pattern_could_use_keep_their_meaning()
    {
        var shelves = new Shelves(errors.Options);
        shelves.oldest(1, 2);

        Assert.Equal(1, await shelves.NamesAsync().Soon());
    }

    [Fact]
    public async Task The_next_caller_is_tried_when_the_oldest_is_cancelled()
    {
        var shelves = new Shelves(errors.Options);
        using var impatience = new CancellationTokenSource();
        shelves.Level(2);
        Task large = shelves.RemoveAsync(5, impatience.Token);
        Task small = shelves.RemoveAsync(1, default);
        Assert.Contains("an older message comes first", Joins.Of(shelves).Explain(), StringComparison.Ordinal);

        await impatience.CancelAsync();

        await small.Soon();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(large.Soon);
        Assert.Contains("orderby box.Weight descending", Joins.Of(shelves).ToMermaid(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_group_that_is_only_counted_leaves_the_newest_messages()
    {
        var shelves = new Shelves(errors.Options);
        Array.ForEach([1, 2, 3, 4], shelves.Recent);

        Assert.Equal(["Recent(3)", "Recent(4)"], shelves.Pending());
    }

    private static async Task<List<T>> TakeAsync<T>(int count, Func<Task<T>> take)
    {
        List<T> taken = [];
        while (taken.Count < count)
        {
            taken.Add(await take().Soon());
        }

        return taken;
    }

    private sealed record Weight(int Grams) : IComparable<Weight>
    {
        public int CompareTo(Weight? other) => Math.Min(Grams, other!.Grams) < 0 ? throw new PlannedException() : Grams.CompareTo(other.Grams);
    }

    private sealed record Box(Weight Weight);

    private sealed partial class Shelves(JoinOptions options)
    {
        [Join] public partial void Name(string? name);
        [Join] public partial Task<string?> NextNameAsync();
        [When("NextNameAsync() & Name(name) orderby name")] private static string? First(string? name) => name;

        [Join] public partial void Put(Box box);
        [Join] public partial Task<int> NextBoxAsync();
        [When("NextBoxAsync() & Put(box) orderby box.Weight descending")] private static int Heaviest(Box box) => box.Weight.Grams;

        [Join] public partial void Ask(double ask);
        [Join] public partial Task<double> BidAsync(double bid);
        [When("BidAsync(bid) & Ask(ask) when ask <= bid orderby ask ascending")] private static double Cheapest(double ask) => ask;

        [Join] public partial void oldest(int orderby, int descending);
        [Join] public partial Task<int> NamesAsync();
        [When("NamesAsync() & oldest(orderby, descending) when orderby < descending")] private static int Names(int orderby) => orderby;

        [Join] public partial Task RemoveAsync(int count, CancellationToken cancellationToken);
        [Join(State = true)] public partial void Level(int level);
        [When("oldest RemoveAsync(count) & Level(level) when level >= count")] private void Lower(int count, int level) => Level(level - count);

        [Join] public partial void Recent(int item);
        [When("Recent(_) & ?Recent(_){2}", Inline = true)] private static void Forget() { }
    }
}
