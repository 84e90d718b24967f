using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>The test of a message against an atom's own pattern. It runs once, on arrival, and atoms that ask the same share it.</summary>
internal sealed class Fit(AtomPlan firstAtom, string condition, string? distance, bool runsUserCode)
{
    public AtomPlan FirstAtom => firstAtom;

    /// <summary>A C# condition over <c>arrival</c>, which declares a local for each part that it takes out.</summary>
    public string Condition => condition;

    /// <summary>Row 7 for this atom, valid where the condition holds. Null if it is always 0.</summary>
    public string? Distance => distance;

    public bool DeclaresLocals { get; init; }

    /// <summary>Whether it computes the keys of an order, and so serves one atom alone.</summary>
    public bool HasOrderKeys { get; init; }

    public bool RunsUserCode => runsUserCode;

    /// <summary>The field of the message that remembers the answer.</summary>
    public string Flag { get; set; } = "";

    public string DistanceField { get; set; } = "";

    /// <summary>The fields of the message that keep what was taken out, by the expression that gives it.</summary>
    public List<(string Expression, Parameter Field)> Extracts { get; } = [];
}
