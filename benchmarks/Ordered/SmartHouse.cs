using NRules;
using NRules.Fluent;
using NRules.Fluent.Dsl;

namespace JoinGen.Benchmarks.Ordered;

/// <summary>
/// A lamp goes on after motion, a dark reading and a report that it is off, in that order and in one room. Between such triples come
/// stray readings from other rooms, which fit an atom but complete nothing, and so pile up.
/// </summary>
public partial class SmartHouse
{
    private const int Triples = 200;

    private static readonly ISessionFactory Engine = Compile();

    [Params(0, 16)]
    public int StraysPerTriple { get; set; }

    [Benchmark(OperationsPerInvoke = Triples)]
    public int Joins()
    {
        var house = new House();
        Run(house.Sensed, house.Measured, house.Reported);
        return house.Switched;
    }

    [Benchmark(OperationsPerInvoke = Triples)]
    public int NRules()
    {
        ISession session = Engine.CreateSession();
        int switched = 0;
        Run(Insert, Insert, Insert);
        return switched;

        void Insert(object fact)
        {
            session.Insert(fact);
            switched += session.Fire();
        }
    }

    private static ISessionFactory Compile()
    {
        var rules = new RuleRepository();
        rules.Load(source => source.NestedTypes().From(typeof(LampRule)));
        return rules.Compile();
    }

    private void Run(Action<Motion> sense, Action<Brightness> measure, Action<Lamp> report)
    {
        long time = 0;
        for (int triple = 0; triple < Triples; triple++)
        {
            for (int stray = 0; stray < StraysPerTriple; stray += 2)
            {
                sense(new Motion("hall", IsMoving: true, time++));
                measure(new Brightness("cellar", Lux: stray * 5, time++));
            }

            sense(new Motion("bathroom", IsMoving: true, time++));
            measure(new Brightness("bathroom", Lux: 30, time++));
            report(new Lamp("bathroom", IsOn: false, time++));
        }
    }

    public sealed record Motion(string Room, bool IsMoving, long Time);

    public sealed record Brightness(string Room, int Lux, long Time);

    public sealed record Lamp(string Room, bool IsOn, long Time);

    /// <summary>The lamp comes first: it has no strays, which spares the network the pairs of those.</summary>
    public sealed class LampRule : Rule
    {
        public override void Define()
        {
            Lamp lamp = null!;
            Brightness dark = null!;
            Motion motion = null!;
            When()
                .Match(() => lamp, fact => !fact.IsOn)
                .Match(() => dark, fact => fact.Lux <= 40, fact => fact.Room == lamp.Room && fact.Time <= lamp.Time)
                .Match(() => motion, fact => fact.IsMoving, fact => fact.Room == lamp.Room && fact.Time <= dark.Time);
            Then().Do(context => context.RetractAll(new object[] { lamp, dark, motion }));
        }
    }

    private sealed partial class House
    {
        private int switched;

        public int Switched => switched;

        [Join] public partial void Sensed(Motion motion);
        [Join] public partial void Measured(Brightness brightness);
        [Join] public partial void Reported(Lamp lamp);

        [When(
            "Sensed((room, true, moved)) & Measured((room, <= 40, dark)) & Reported((room, false, off)) when moved <= dark && dark <= off",
            Inline = true)]
        private void SwitchOn() => Interlocked.Increment(ref switched);

        [When("Sensed((_, false, _))"), When("Measured((_, > 40, _))"), When("Reported((_, true, _))")]
        private static void Ignore() { }
    }
}
