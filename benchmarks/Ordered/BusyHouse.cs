using NRules;
using NRules.Fluent;
using NRules.Fluent.Dsl;

namespace JoinGen.Benchmarks.Ordered;

/// <summary>
/// The smart house with three rules that compete for its motion sensors: a lamp goes on, somebody comes home, somebody leaves.
/// Each scene is three readings in order of time. Between scenes come random readings that complete nothing.
/// </summary>
public partial class BusyHouse
{
    private const int Scenes = 150;
    private const string Bath = "bathroom";
    private const string Door = "front door";
    private const string Hall = "hall";

    private static readonly ISessionFactory Engine = Compile();

    [Params(0, 16)]
    public int StraysPerScene { get; set; }

    [Benchmark(OperationsPerInvoke = Scenes)]
    public int Joins()
    {
        var house = new House();
        Run(house.Sense);
        return house.Actions;
    }

    [Benchmark(OperationsPerInvoke = Scenes)]
    public int NRules()
    {
        ISession session = Engine.CreateSession();
        int actions = 0;
        Run(reading =>
        {
            session.Insert(reading);
            actions += session.Fire();
        });
        return actions;
    }

    private static ISessionFactory Compile()
    {
        var rules = new RuleRepository();
        rules.Load(source => source.NestedTypes().From(typeof(LampRule), typeof(ArrivalRule), typeof(DepartureRule)));
        return rules.Compile();
    }

    private static Reading Stray(Random random, long time) => random.Next(4) switch
    {
        0 => new Motion("kitchen", IsOn: true, time),
        1 => new Motion(Hall, IsOn: false, time),
        2 => new Brightness(Bath, Lux: random.Next(41, 100), time),
        _ => new Contact("window", IsOpen: true, time),
    };

    private void Run(Action<Reading> sense)
    {
        var random = new Random(1);
        long time = 0;
        for (int scene = 0; scene < Scenes; scene++)
        {
            Reading[] readings = random.Next(3) switch
            {
                0 => [new Motion(Bath, true, ++time), new Brightness(Bath, 30, ++time), new Lamp(Bath, false, ++time)],
                1 => [new Motion(Door, true, ++time), new Contact(Door, true, ++time), new Motion(Hall, true, ++time)],
                _ => [new Motion(Hall, true, ++time), new Contact(Door, true, ++time), new Motion(Door, true, ++time)],
            };
            Array.ForEach(readings, sense);
            for (int stray = 0; stray < StraysPerScene; stray++)
            {
                sense(Stray(random, ++time));
            }
        }
    }

    public abstract record Reading(long Time);

    public sealed record Motion(string Room, bool IsOn, long Time) : Reading(Time);

    public sealed record Brightness(string Room, int Lux, long Time) : Reading(Time);

    public sealed record Lamp(string Room, bool IsOn, long Time) : Reading(Time);

    public sealed record Contact(string Room, bool IsOpen, long Time) : Reading(Time);

    public sealed class LampRule : Rule
    {
        public override void Define()
        {
            Motion motion = null!;
            Brightness dark = null!;
            Lamp lamp = null!;
            When()
                .Match(() => motion, fact => fact.Room == Bath && fact.IsOn)
                .Match(() => dark, fact => fact.Room == Bath && fact.Lux <= 40, fact => motion.Time <= fact.Time)
                .Match(() => lamp, fact => fact.Room == Bath && !fact.IsOn, fact => dark.Time <= fact.Time);
            Then().Do(context => context.RetractAll(new object[] { motion, dark, lamp }));
        }
    }

    public abstract class PassageRule(string from, string to) : Rule
    {
        public override void Define()
        {
            Motion before = null!;
            Contact door = null!;
            Motion after = null!;
            When()
                .Match(() => before, fact => fact.Room == from && fact.IsOn)
                .Match(() => door, fact => fact.Room == Door && fact.IsOpen, fact => before.Time <= fact.Time)
                .Match(() => after, fact => fact.Room == to && fact.IsOn, fact => door.Time <= fact.Time);
            Then().Do(context => context.RetractAll(new object[] { before, door, after }));
        }
    }

    public sealed class ArrivalRule() : PassageRule(Door, Hall);

    public sealed class DepartureRule() : PassageRule(Hall, Door);

    private sealed partial class House
    {
        private int actions;

        public int Actions => actions;

#pragma warning disable JG2003 // The readings that no rule takes are the backlog that is measured.
        [Join] public partial void Sense(Reading reading);
#pragma warning restore JG2003

        [When(
            "Sense(Motion(Bath, true, a)) & Sense(Brightness(Bath, <= 40, b)) & Sense(Lamp(Bath, false, c)) when a <= b && b <= c",
            Inline = true)]
        [When(
            "Sense(Motion(Door, true, a)) & Sense(Contact(Door, true, b)) & Sense(Motion(Hall, true, c)) when a <= b && b <= c",
            Inline = true)]
        [When(
            "Sense(Motion(Hall, true, a)) & Sense(Contact(Door, true, b)) & Sense(Motion(Door, true, c)) when a <= b && b <= c",
            Inline = true)]
        private void Act() => Interlocked.Increment(ref actions);
    }
}
