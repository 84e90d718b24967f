using JoinGen;

namespace Classics;

public abstract record Body;

public record Ship(int Shields) : Body;

public sealed record Freighter(int Shields) : Ship(Shields);

public sealed record Asteroid : Body;

/// <summary>A multimethod: the run-time types and values of both arguments choose the rule, wherever it stands in the class.</summary>
public static partial class Collisions
{
    [Join] public static partial string Collide(Body a, Body b);

    [When("Collide(_, _)")]
    private static string Bounce() => "they bounce";

    [When("Collide(Ship, Ship)")]
    private static string Dock() => "they dock";

    [When("Collide(Asteroid, Ship ship)")]
    private static string Dent(Ship ship) => $"shields drop to {ship.Shields - 1}";

    // A nearer type is a better match.
    [When("Collide(Asteroid, Freighter)")]
    private static string Spill() => "cargo spills";

    // A tested value is better still.
    [When("Collide(Asteroid, Ship { Shields: 0 })")]
    private static string Wreck() => "the ship is lost";
}
