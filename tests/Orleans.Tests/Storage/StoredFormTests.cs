using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

/// <summary>The class of the fixture. Like the fixture, it never changes.</summary>
[Durable(Name = "desk")]
public sealed partial class Desk
{
    private readonly World world;

    public Desk(World world, JoinOptions options)
    {
        (this.world, Options) = (world, options);
        Served(0);
    }

    public JoinOptions Options { get; }

    [Join] public partial void Ticket(int number, Shape shape);
    [Join] public partial void Clerk(string name);
    [Join] public partial void Copy(JoinClient<Mailbox> mailbox);
    [Join(State = true)] private partial void Served(int count);

    [When("Ticket(number, shape) & ?Clerk(name) & Served(count)")]
    private Task Serve(int number, Shape shape, string name, int count)
    {
        Served(count + 1);
        return world.Do($"{name} serves {number} {shape}");
    }

    [When("Ticket(number, _) after 1h")] private Task Abandon(int number) => world.Do($"{number} leaves");
}

public sealed class StoredFormTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    /// <summary>What each fixture holds once its interrupted rule has run.</summary>
    public const string Settled = "Fax(\"old\") Ticket(9,null) Copy(\"archive\") Served(8)";

    public static Dictionary<string, string> Fixture(int version) =>
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Fixtures", $"version-{version}")).ToDictionary(Path.GetFileNameWithoutExtension, File.ReadAllText);

    public void Dispose() => cluster.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Each_version_loads_whole(int version)
    {
        Fixture(version).ToList().ForEach(state => cluster.Storage.Put($"desk/0/a/{state.Key}", state.Value));
        JoinClient<Desk> desk = cluster.Client<Desk>();

        Assert.Equal(Settled, await desk.SettledAsync());
        Assert.Equal("Ada serves 8 Circle { Radius = 1.5 }", await cluster.World.Next());
        cluster.Clock.Advance(TimeSpan.FromMinutes(50) - TimeSpan.FromTicks(1));
        Assert.Contains("Ticket(9,null) Copy", await desk.TextAsync());
        cluster.Clock.Advance(TimeSpan.FromTicks(1));
        Assert.Equal("9 leaves", await cluster.World.Next());
    }

    [Fact]
    public async Task Version_1_becomes_version_2_whichever_write_is_interrupted()
    {
        for (int interrupted = 1; interrupted <= 8; interrupted++)
        {
            using var own = new FakeCluster();
            Fixture(1).ToList().ForEach(state => own.Storage.Put($"desk/0/a/{state.Key}", state.Value));
            int writes = 0;
            own.Storage.BeforeWrite = own.Storage.AfterWrite = () =>
            {
                if (Interlocked.Increment(ref writes) == interrupted)
                {
                    own.Crash();
                    throw new IOException("Crash.");
                }

                return Task.CompletedTask;
            };
            JoinClient<Desk> desk = own.Client<Desk>();
            await desk.SettledAsync();
            await desk.Copy(own.Client<Mailbox>(new string('k', 256))).Soon();
            await desk.Ticket(10, null).Soon();
            own.Crash();

            Assert.StartsWith(Settled, await desk.TextAsync());
            Assert.StartsWith("{\"version\":2", own.Storage.Texts["desk/0/a/head"]);
        }
    }

    [Theory]
    [InlineData("sent", 4, "Done ")]
    [InlineData("answered", 2, "Done [1,2]")]
    [InlineData("failed", 3, "Failed No.")]
    [InlineData("withdrawn", 1, "Withdrawn ")]
    [InlineData("lost", 1, "Lost ")]
    public async Task Version_1_remembers_its_calls(string lane, long call, string expected)
    {
        Fixture(1).ToList().ForEach(state => cluster.Storage.Put($"desk/0/a/{state.Key}", state.Value));
        cluster.Client<Desk>();
        Outcome outcome = await new PartitionAddress("desk", 0, "a").In(cluster.Grains).AskAsync(new Attempt(Intent.Start, 1, lane, call, "Clerk/1", "[\"Bo\"]")).Soon();
        Assert.Equal(expected, $"{outcome.Kind} {outcome.Text}");
    }

    [Theory]
    [InlineData(1, 784)]
    [InlineData(-7L, 2384)]
    [InlineData("über", 3948)]
    [InlineData(DayOfWeek.Monday, 784)]
    [InlineData(null, 3289)]
    public void A_key_keeps_its_partition(object key, int partition) => Assert.Equal(partition, PartitionAddress.PartitionOf(key, 4096));

    [Theory]
    [InlineData("ada", "desk/0/ada")]
    [InlineData("Front Desk", "desk.0.Front.Desk~980eb5273d896434d2337358b1c41b0d")]
    public void A_key_keeps_its_grain(string key, string grain) => Assert.Equal(grain, new PartitionAddress("desk", 0, key).GrainKey);

    [Theory]
    [InlineData("""{"version":3}""", typeof(NotSupportedException), "version 3 of the format")]
    [InlineData("""{"version":2}""", typeof(InvalidDataException), "is damaged")]
    [InlineData("""{"version":2,"writer":"a","write":1,"swept":0,"first":0,"next":9,"last":"b","records":{}}""", typeof(InvalidDataException), "segment-8-b is missing")]
    [InlineData("""{"version":1,"swept":0,"first":0,"next":1,"records":{}}""", typeof(InvalidDataException), "segment-0 is missing")]
    [InlineData("""{"version":1,"swept":0,"first":0,"next":0,"records":{"m1":{}}}""", typeof(InvalidDataException), "is damaged, and is left as it is")]
    [InlineData("""{"version":1,"swept":0,"first":0,"next":0,"records":{"m1":[null,"2027-01-01T00:00:00Z",[]]}}""", typeof(InvalidDataException), "is damaged")]
    [InlineData("""{"version":1,"swept":0,"first":0,"next":0,"records":{"r1":{"rule":"Serve","atoms":[["x"]]}}}""", typeof(InvalidDataException), "is damaged")]
    [InlineData("""{"version":1,"swept":0,"first":3,"next":0,"records":{}}""", typeof(InvalidDataException), "is damaged")]
    [InlineData("""{"version":1,"swe""", typeof(InvalidDataException), "is damaged")]
    [InlineData("", typeof(InvalidDataException), "is damaged")]
    public async Task What_cannot_be_read_is_refused_and_left_alone(string head, Type error, string message)
    {
        cluster.Storage.Put("desk/0/a/head", head);
        Assert.Contains(message, (await Assert.ThrowsAsync(error, () => cluster.Client<Desk>().Clerk("Bo").Soon())).Message);
        Assert.Equal([head], cluster.Storage.Texts.Values);
    }

    [Fact]
    public async Task What_a_new_build_cannot_use_is_kept_and_reported_until_a_build_can()
    {
        JoinClient<OldStock> old = cluster.Client<OldStock>();
        await old.Item("rug").Soon();
        await old.Coupon(10).Soon();
        await old.Size("large").Soon();
        cluster.Crash();

        JoinClient<NewStock> stock = cluster.Client<NewStock>();
        Assert.Equal("rug", await stock.Sell().Soon());
        IReadOnlyList<StoredMessage> kept = await stock.PendingAsync(most: 2);
        Assert.Equal("NewStock has no one-way channel Coupon/1.", kept[0].Problem);
        Assert.StartsWith("Its arguments no longer fit Size/1.", kept[1].Problem);
        Assert.Contains(cluster.Log, line => line.StartsWith("stock/0/a keeps 1 stored messages of Coupon/1", StringComparison.Ordinal));
        Assert.Contains("has no channel Coupon/1", (await Assert.ThrowsAsync<InvalidOperationException>(() => cluster.Grains.GetJoinClient<OldStock>("a", TimeSpan.Zero).Coupon(5).Soon())).Message);
        cluster.Crash();

        Assert.Equal(["Coupon(10)", "Size(\"large\")"], (await cluster.Client<OldStock>().PendingAsync()).Where(message => message.Problem is null).Select(message => $"{message}"));
    }

    [Fact]
    public async Task An_object_is_spread_over_its_partitions_and_their_number_cannot_change()
    {
        JoinClient<Orders> orders = cluster.Client<Orders>();
        await Task.WhenAll(Enumerable.Range(0, 40).Select(id => orders.Paid(id))).Soon();
        Assert.Equal(4, cluster.Storage.Texts.Values.Count(text => text.Contains("Paid/1")));
        cluster.Crash();

        JoinClient<OrdersInEight> changed = cluster.Client<OrdersInEight>();
        for (int id = 0; id < 40; id++)
        {
            Assert.Contains("is stored in 4 partitions", (await Assert.ThrowsAsync<InvalidOperationException>(() => changed.Paid(id).Soon())).Message);
        }
    }
}
