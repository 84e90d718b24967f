using JoinGen;
using JoinGen.Coordination;

namespace Greenhouse;

/// <summary>Opens the vent above 26 degrees, and shuts it below 22.</summary>
internal sealed partial class Thermostat
{
    public Thermostat() => Vent("shut");

    [Join] public partial ValueTask<Term> Decide(Term address, Term degrees);
    [Join(State = true)] private partial void Vent(Term position);

    [When("Decide(_, { NumberValue: > 26 }) & Vent(_)")] private Term Open() => Keep("open");
    [When("Decide(_, { NumberValue: < 22 }) & Vent(_)")] private Term Shut() => Keep("shut");

    [When("Decide(_, _) & Vent(position)")]
    private Term Keep(Term position)
    {
        Vent(position);
        return position;
    }
}
