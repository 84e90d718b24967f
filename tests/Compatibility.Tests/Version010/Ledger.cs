using JoinGen.Orleans;

// Generated/Ledger.Joins.g.cs was written for exactly this class, by JoinGen 0.1.0. Change neither.
namespace JoinGen.Compatibility.Tests.Version010;

[Durable(Name = "ledger")]
public sealed partial class Ledger
{
    public Ledger() => Total(0);

    [Join] public partial void Credit(int id, int amount = 1);
    [Join] public partial Task<int> Read();
    [Join] public partial void Put(string item);
    [Join] public partial Task<string> Take();
    [Join] private partial void Done(int id);
    [Join(State = true)] private partial void Total(int total);

    [When("Credit(id, amount) & Total(total) & !Done(id)")]
    private void Add(int id, int amount, int total)
    {
        Total(total + amount);
        Done(id);
    }

    [When("Credit(id, _) & ?Done(id)")] private static void Drop() { }
    [When("Read() & ?Total(total) & !Credit(_, _)")] private static int Tell(int total) => total;
    [When("Put(item) & Take()")] private static string Pass(string item) => item;
}
