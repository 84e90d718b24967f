using System.Text.Json.Serialization;
using System.Threading.Channels;

namespace JoinGen.Orleans.Tests;

/// <summary>The outside, as rules see it. They say what they do, and a test can hold them there or make them throw.</summary>
public sealed class World
{
    private readonly Channel<string> news = Channel.CreateUnbounded<string>();

    public Func<string, Task> Then { get; set; } = _ => Task.CompletedTask;

    public Task Do(string deed)
    {
        Task rest = Then(deed);
        news.Writer.TryWrite(deed);
        return rest;
    }

    public Task<string> Next() => news.Reader.ReadAsync().Soon();

    public void Hang() => Then = _ => new TaskCompletionSource().Task;

    public void Mend() => Then = _ => Task.CompletedTask;
}

[Durable]
public sealed partial class Counter
{
    public Counter() => Count(0);

    [Join] public partial void Add(int amount = 1);
    [Join] public partial ValueTask<int> Get();
    [Join(State = true)] private partial void Count(int count);

    [When("Add(amount) & Count(count)")] private void OnAdd(int amount, int count) => Count(count + amount);
    [When("Get() & ?Count(count)")] private static int OnGet(int count) => count;
}

[Durable]
public sealed partial class Mailbox
{
    [Join] public partial void Put(string item);
    [Join] public partial Task<string> Take(CancellationToken cancellationToken = default);
    [Join] public partial void Forward(JoinClient<Mailbox> other);

    [When("Put(item) & Take()")] private static string Pass(string item) => item;
    [When("Put(item) & Forward(other)")] private static Task OnForward(string item, JoinClient<Mailbox> other) => other.Put(item);
}

[Durable(Name = "orders", PartitionBy = "id", Partitions = 4)]
public sealed partial class Orders(World world, JoinOptions options)
{
    [Join] public partial void Placed(int id, string item);
    [Join] public partial void Paid(int id);
    [Join] public partial void Shipped(int id);

    [When("Placed(id, item) & Paid(id)")]
    private Task Ship(int id, string item)
    {
        Shipped(id);
        return world.Do($"ship {item}");
    }

    [When("Placed(_, item) after 15m")] private Task Expire(string item) => world.Do($"expire {item}");
}

[Durable(Name = "orders", PartitionBy = "id", Partitions = 8)]
public sealed partial class OrdersInEight
{
    [Join] public partial void Paid(int id);
}

[Durable]
public sealed partial class Reminder(World world)
{
    [Join] public partial void Note(string text);

    [When("Note(text) after 3s")] private Task Say(string text) => world.Do(text);
}

/// <summary>Reads, absences and groups, whose matches depend on what else is pending.</summary>
[Durable]
public sealed partial class Printer(World world)
{
    [Join] public partial void Job(int number);
    [Join] public partial void Jam(int sheet);
    [Join] public partial Task Clear(int sheet);
    [Join] public partial void Paper(string size);
    [Join] public partial Task Unload();

    [When("Job(numbers){1,3} & ?Paper({ Length: 2 } size) & !Jam(_)")] private Task Print(IReadOnlyList<int> numbers, string size) => world.Do($"{string.Join('+', numbers)} on {size}");
    [When("Clear(sheet) & Jam(sheet)")] private static void OnClear() { }
    [When("Unload() & Paper(_)")] private static void OnUnload() { }
}

[Durable]
public sealed partial class Account
{
    private readonly World world;
    private readonly JoinClient<Account> self;

    public Account(World world, JoinOptions options, JoinClient<Account> self)
    {
        (this.world, this.self, Options) = (world, self, options);
        Balance(0);
    }

    public JoinOptions Options { get; }

    [Join] public partial void Deposit(int amount);
    [Join] public partial Task<int> Withdraw(int amount);
    [Join] public partial Task<string> Whose();
    [Join(State = true)] public partial void Balance(int balance);

    [When("Deposit(amount) & Balance(balance)")]
    private Task OnDeposit(int amount, int balance)
    {
        Balance(balance + amount);
        return world.Do($"deposit {amount}");
    }

    [When("Withdraw(> 0 and amount) & Balance(balance)")]
    private int OnWithdraw(int amount, int balance)
    {
        Balance(amount <= balance ? balance - amount : throw new ArgumentException($"Only {balance} is there.", nameof(amount)));
        return balance - amount;
    }

    [When("Whose()")] private string OnWhose() => self.Key;
}

[JsonDerivedType(typeof(Circle), "circle")]
public abstract record Shape;

public sealed record Circle(double Radius) : Shape;

public record Box(int Size);

public sealed record Crate(int Size, int Slats) : Box(Size);

[Durable]
public sealed partial class Oddities(World world)
{
    private readonly Queue<Reply<int>> asked = new();

    [Join(Limit = 1)] public partial void Slot(int number);
    [Join] public partial Task Overfill();
    [Join] public partial Task<string> Show(Shape shape, (int Left, string Right) pair, Box box = null, DayOfWeek day = DayOfWeek.Friday);
    [Join] public partial Task<int> Ask();
    [Join] public partial void Answer(int answer);
    [Join] public partial Task Recurse();
    [Join] public partial void Work();

    [When("Overfill()")]
    private void OnOverfill()
    {
        Slot(8);
        Slot(9);
    }

    [When("Show(Circle circle, pair, _, day)")] private static string OnShow(Circle circle, (int, string) pair, DayOfWeek day) => $"{circle.Radius} {pair} {day}";
    [When("Show(_, _, _, _)")] private static string OnOtherShow() => "other";

    [When("Ask() -> reply")]
    private Task OnAsk(Reply<int> reply)
    {
        lock (asked)
        {
            asked.Enqueue(reply);
        }

        return world.Do("asked");
    }

    [When("Answer(answer)")]
    private void OnAnswer(int answer)
    {
        lock (asked)
        {
            asked.Dequeue().Return(answer);
        }
    }

#pragma warning disable JG4002 // The site must refuse it too.
    [When("Recurse()")] private Task<int> OnRecurse() => Ask();
#pragma warning restore JG4002

    [When("Work()")] private Task OnWork(CancellationToken closing) => world.Do("work").WaitAsync(closing);
}

[Durable(Name = "stock")]
public sealed partial class OldStock
{
    [Join] public partial void Item(string name);
    [Join] public partial void Size(string size);
    [Join] public partial void Coupon(int percent);
}

[Durable(Name = "stock")]
public sealed partial class NewStock
{
    public NewStock() => Open(true);

    [Join] public partial void Item(string name);
    [Join] public partial void Size(int size);
    [Join] public partial Task<string> Sell();
    [Join(State = true)] private partial void Open(bool isOpen);

    [When("Sell() & Item(name) & ?Open(true)")] private static string OnSell(string name) => name;
}

[Durable]
public sealed partial class Accounts(World world, JoinOptions options)
{
    [Join(State = true, Key = nameof(id))] public partial void Account(int id, int balance);
    [Join] public partial void Move(int from, int to, int amount);
    [Join] public partial void Open(int id);

    [When("Move(from, to, amount) & using Account(from, source) & using Account(to, target)")]
    private Task Transfer(int from, int to, int amount, int source, int target)
    {
        Account(from, source - amount);
        Account(to, target + amount);
        return world.Do($"move {amount}");
    }

    [When("Open(id) & !Account(id, _)")]
    private async Task Create(int id)
    {
        await world.Do($"open {id}");
        Account(id, 10);
    }
}

[Durable(PartitionBy = "id", Partitions = 2)]
public sealed partial class Sensors(World world)
{
    [Join(Limit = 1, Key = nameof(id), FullMode = JoinFullMode.DropOldest)] public partial void Reading(int id, int value);
    [Join(Limit = 1, Key = nameof(id))] public partial void Link(int id);

    [When("Reading(id, value) & using Link(id)")] private Task Upload(int value) => world.Do($"upload {value}");
}

[Durable]
public sealed partial class Triage
{
    [Join] public partial void Patient(int urgency, string name);
    [Join] public partial Task<string> Next();

    [When("oldest Next() & Patient(urgency, name) orderby urgency descending")] private static string Call(string name) => name;
}

[Durable]
public sealed partial class Reminders(World world, JoinOptions options)
{
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(7);
    private readonly (int Batch, TimeSpan Wait) settings = (2, TimeSpan.FromMinutes(9));

    [Join] public partial void Own(string text, TimeSpan delay);
    [Join] public partial void Graced();
    [Join] public partial void Row(int row);

    [When("Own(text, delay) after delay")] private Task Ring(string text) => world.Do(text);
    [When("Graced() after Grace")] private Task EndGrace() => world.Do("grace");
    [When("Row(rows){this.settings.Batch} after this.settings.Wait")] private Task Flush(IReadOnlyList<int> rows) => world.Do($"rows {rows.Sum()}");
}

[Durable]
public sealed partial class Fetcher
{
    private readonly World world;

    public Fetcher(World world)
    {
        this.world = world;
        Fetched(0);
    }

    [Join] public partial Task<int> Fetch(CancellationToken cancellationToken = default);
    [Join(State = true)] private partial void Fetched(int count);

    [When("Fetch(token) & Fetched(count)")]
    private async Task<int> Load(int count, CancellationToken token)
    {
        await world.Do("fetch").WaitAsync(token);
        Fetched(count + 1);
        return count + 1;
    }
}
