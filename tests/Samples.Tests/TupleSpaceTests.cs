using Classics;

namespace JoinGen.Samples.Tests;

public sealed class TupleSpaceTests
{
    private readonly TupleSpace<char, int> space = new();

    [Fact]
    public async Task Ask_leaves_the_oldest_value_of_its_key_and_get_removes_it()
    {
        space.Tell('b', 1);
        space.Tell('a', 2);
        space.Tell('a', 3);

        Assert.Equal(2, await space.AskAsync('a').Soon());
        Assert.Equal(2, await space.GetAsync('a').Soon());
        Assert.Equal(["Tell('a', 3)", "Tell('b', 1)"], await Patience.SettledAsync(space));
    }

    [Fact]
    public async Task Waiting_askers_see_a_value_before_an_older_getter_removes_it()
    {
        Task<int>[] callers = [space.GetAsync('a').Soon(), space.AskAsync('a').Soon(), space.AskAsync('a').Soon()];

        space.Tell('a', 7);

        Assert.Equal([7, 7, 7], (await Task.WhenAll(callers)).AsEnumerable());
        Assert.Empty(await Patience.SettledAsync(space));
    }

    [Fact]
    public async Task Nask_waits_until_the_last_value_of_its_key_has_gone()
    {
        space.Tell('a', 1);
        space.Tell('a', 2);
        await space.NaskAsync('b').Soon();
        Task gone = space.NaskAsync('a').Soon();

        await space.GetAsync('a').Soon();
        Assert.Equal(["NaskAsync('a')", "Tell('a', 2)"], await Patience.SettledAsync(space));

        await space.GetAsync('a').Soon();
        await gone;
    }
}
