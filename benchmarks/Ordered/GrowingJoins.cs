using NRules;
using NRules.Fluent;
using NRules.Fluent.Dsl;

namespace JoinGen.Benchmarks.Ordered;

/// <summary>
/// Joins of two, four and six messages, whose guard asks that all carry one number.
/// Before each set come two strays, whose numbers nothing else has.
/// </summary>
public partial class GrowingJoins
{
    private const int Sets = 200;

    private ISessionFactory? engine;

    [Params(2, 4, 6)]
    public int Size { get; set; }

    [Benchmark(OperationsPerInvoke = Sets)]
    public int Joins()
    {
        var joins = new Sizes();
        Run(Size == 2 ? joins.Two : Size == 4 ? joins.Four : joins.Six);
        return joins.Firings;
    }

    [Benchmark(OperationsPerInvoke = Sets)]
    public int NRules()
    {
        ISession session = (engine ??= Compile()).CreateSession();
        int firings = 0;
        Run((kind, number) =>
        {
            session.Insert(new Part(kind, number, Size));
            firings += session.Fire();
        });
        return firings;
    }

    private static ISessionFactory Compile()
    {
        var rules = new RuleRepository();
        rules.Load(source => source.NestedTypes().From(typeof(SetRule)));
        return rules.Compile();
    }

    private void Run(Action<int, int> send)
    {
        for (int set = 1; set <= Sets; set++)
        {
            send(set % Size, -2 * set);
            send((set + 1) % Size, 1 - (2 * set));
            for (int kind = 0; kind < Size; kind++)
            {
                send(kind, set);
            }
        }
    }

    public sealed record Part(int Kind, int Number, int Size);

    /// <summary>NRules hashes a join only if it is written as a grouping.</summary>
    public sealed class SetRule : Rule
    {
        public override void Define()
        {
            IGrouping<int, Part> set = null!;
            When().Query(
                () => set,
                facts => facts.Match<Part>().GroupBy(part => part.Number).Where(parts => parts.Count() == parts.First().Size));
            Then().Do(context => context.RetractAll(set.ToArray()));
        }
    }

    private sealed partial class Sizes
    {
        private int firings;

        public int Firings => firings;

#pragma warning disable JG2003 // No other kind is sent.
        [Join] public partial void Two(int kind, int number);
        [Join] public partial void Four(int kind, int number);
        [Join] public partial void Six(int kind, int number);
#pragma warning restore JG2003

        [When("Two(0, a) & Two(1, b) when a == b", Inline = true)]
        [When("Four(0, a) & Four(1, b) & Four(2, c) & Four(3, d) when a == b && b == c && c == d", Inline = true)]
        [When(
            "Six(0, a) & Six(1, b) & Six(2, c) & Six(3, d) & Six(4, e) & Six(5, f) when a == b && b == c && c == d && d == e && e == f",
            Inline = true)]
        private void Count() => Interlocked.Increment(ref firings);
    }
}
