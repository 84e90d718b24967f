namespace JoinGen.Orleans.Tests;

// Builds of one class.
public sealed record Money(decimal Amount);

public sealed record Worth(decimal Value);

[Durable(Name = "wallet")]
public sealed partial class Wallet
{
    public Wallet() => Balance(new Money(0));

    [Join] public partial void Deposit(decimal amount);
    [Join] public partial Task<string> Read();
    [Join] public partial Task<string> Ping();
    [Join(State = true)] private partial void Balance(Money total);

    [When("Deposit(amount) & Balance(total)")] private void Add(decimal amount, Money total) => Balance(new Money(total.Amount + amount));
    [When("Read() & ?Balance(total)")] private static string Tell(Money total) => $"{total.Amount}";
    [When("Ping()")] private static string Pong() => "pong";
}

[Durable(Name = "wallet")]
public sealed partial class WalletWithDefaults
{
    public WalletWithDefaults() => Balance(new Money(0));

    [Join] public partial void Deposit(decimal amount, DayOfWeek? day = DayOfWeek.Friday, TimeSpan age = default);
    [Join] public partial Task<string> Read();
    [Join(State = true)] private partial void Balance(Money total, string note = "EUR");

    [When("Deposit(amount, day, _) & Balance(total, note)")]
    private void Add(decimal amount, DayOfWeek? day, Money total, string note) => Balance(new Money(total.Amount + amount), $"{note} {day}");

    [When("Read() & ?Balance(total, note)")] private static string Tell(Money total, string note) => $"{total.Amount} {note}";
}

[Durable(Name = "wallet")]
public sealed partial class WalletRenamed
{
    public WalletRenamed() => Funds(new Money(0));

    [Join] public partial void Deposit(decimal amount);
    [Join] public partial Task<string> Read();
    [Join] public partial Task<string> Ping();
    [Join(State = true)] private partial void Funds(Money total);

    [When("Deposit(amount) & Funds(total)")] private void Add(decimal amount, Money total) => Funds(new Money(total.Amount + amount));
    [When("Deposit(amount) & !Funds(_)")] private void Start(decimal amount) => Funds(new Money(amount));
    [When("Read() & ?Funds(total)")] private static string Tell(Money total) => $"{total.Amount}";
    [When("Ping()")] private static string Pong() => "pong";
}

[Durable(Name = "wallet")]
public sealed partial class WalletRetyped
{
    public WalletRetyped() => Balance(0);

    [Join] public partial void Deposit(decimal amount);
    [Join] public partial Task<string> Read();
    [Join] public partial Task<string> Ping();
    [Join(State = true)] private partial void Balance(decimal total);

    [When("Deposit(amount) & Balance(total)")] private void Add(decimal amount, decimal total) => Balance(total + amount);
    [When("Read() & ?Balance(total)")] private static string Tell(decimal total) => $"{total}";
    [When("Ping()")] private static string Pong() => "pong";
}

[Durable(Name = "wallet")]
public sealed partial class WalletConverted
{
    public WalletConverted()
    {
        Euros(0);
        Cents(0);
    }

    [Join] public partial void Credit(int euros);
    [Join] public partial Task<string> Read();
    [Join(State = true)] private partial void Euros(int euros);
    [Join(State = true)] private partial void Cents(int cents);

    [When("Credit(more) & Euros(euros)")] private void Add(int more, int euros) => Euros(euros + more);
    [When("Read() & ?Euros(euros) & ?Cents(cents)")] private static string Tell(int euros, int cents) => $"{euros} and {cents}";

    [Formerly("Deposit")] private void FromDeposit(decimal amount) => Credit((int)amount);

    [Formerly("Balance")]
    private void FromBalance(Money total)
    {
        Euros((int)total.Amount);
        Cents((int)(total.Amount % 1 * 100));
    }
}

[Durable(Name = "wallet")]
public sealed partial class WalletOfWorth
{
    [Join] public partial Task<string> Read();
    [Join(State = true)] private partial void Balance(Worth total);

#pragma warning disable JG2001 // Its state comes from what an older class has stored.
    [When("Read() & ?Balance(total)")] private static string Tell(Worth total) => $"{total.Value}";
#pragma warning restore JG2001
}

[Durable(Name = "wallet")]
public sealed partial class WalletOfConvertedWorth
{
    [Join] public partial Task<string> Read();
    [Join(State = true)] private partial void Balance(Worth total);

    [When("Read() & ?Balance(total)")] private static string Tell(Worth total) => $"{total.Value}";

    [Formerly("Balance")] private void FromMoney(Money total) => Balance(new Worth(total.Amount));
}

[Durable]
public sealed partial class BadConverter
{
    [Join] public partial void Put();

    [Formerly("Old")] private static int Convert() => 0;
}

[Durable(Name = "sales", PartitionBy = "id", Partitions = 4)]
public sealed partial class SalesById
{
    [Join] public partial void Sold(int id, int shop);
}

[Durable(Name = "sales", PartitionBy = "shop", Partitions = 4)]
public sealed partial class SalesByShop
{
    [Join] public partial void Sold(int id, int shop);
}

[Durable(Name = "sales", PartitionBy = "number", Partitions = 4)]
public sealed partial class SalesByRenamedId
{
    [Join] public partial void Sold(int number, int shop);
}
