namespace JoinGen.Orleans.Tests;

/// <summary>Passes each note on through its outbox, unless the world makes its rule throw.</summary>
[Durable(Name = "relay")]
public sealed partial class Relay(World world, IGrainFactory grains, JoinOptions options)
{
    [Join] public partial void Pass(string note);
    [Join] public partial Task PassNow(string note);
    [Join] public partial Task AskThrough();
    [Join] public partial Task PassLate();

    [When("Pass(note)"), When("PassNow(note)")]
    private async Task Send(string note)
    {
        await grains.GetJoinClient<Tray>("a").OnCommit().Note(note);
        await world.Do($"pass {note}");
    }

    [When("AskThrough()")] private async Task Ask() => await grains.GetJoinClient<Tray>("a").OnCommit().Take();

    [When("PassLate()")]
    private void SendLate() => world.Do("late").ContinueWith(
        _ => world.Do(Record.Exception(() => { grains.GetJoinClient<Tray>("a").OnCommit().Note("late"); })?.Message),
        TaskScheduler.Default);
}

[Durable(Name = "tray", KeepIdsForHours = 2)]
public sealed partial class Tray(JoinOptions options)
{
    [Join(Limit = 3)] public partial void Note(string text);
    [Join] public partial Task<string> Take();

    [When("Take() & Note(text)")] private static string Give(string text) => text == "bad" ? throw new IOException("Unreadable.") : text;
}

[Durable(Name = "till", MaxAttempts = 3)]
public sealed partial class Till
{
    private readonly World world;
    private readonly IGrainFactory grains;

    public Till(World world, IGrainFactory grains, JoinOptions options)
    {
        (this.world, this.grains, Options) = (world, grains, options);
        Balance(0);
        Drawer();
    }

    public JoinOptions Options { get; }

    [Join] public partial void Pay(int amount);
    [Join] public partial Task<int> Read();
    [Join] private partial void Drawer();
    [Join(State = true)] private partial void Balance(int total);

    [When("Pay(amount) & Balance(total) & using Drawer()")]
    private async Task Add(int amount, int total)
    {
        Balance(total + amount);
        await grains.GetJoinClient<Mailbox>("receipts").OnCommit().Put($"{amount}");
        await world.Do($"pay {amount}");
    }

    [When("Read() & ?Balance(total)")] private static int Tell(int total) => total;
}

/// <summary>Its channels have the names of the client's own methods.</summary>
[Durable]
public sealed partial class Namesake
{
    [Join] public partial void DeleteAsync();
    [Join] public partial void WithId(string id);
    [Join] public partial void OnCommit(int times = 1);
}
