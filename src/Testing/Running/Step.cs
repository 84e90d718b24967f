namespace JoinGen.Testing;

/// <summary>One turn of a strand: an operation, and the code that follows up to its next.</summary>
internal sealed class Step(Strand strand, int way, int choice, int alternatives, int knownResources)
{
    public int Strand { get; } = strand.Id;

    public int Actor { get; } = strand.Actor.Key;

    public bool IsTimer { get; } = strand.IsTimer;

    public int[] After { get; } = strand.After;

    /// <summary>The value that <see cref="Scenario.Choose"/> gave.</summary>
    public int Way => way;

    /// <summary>Its place among the <see cref="Alternatives"/>, which is what a schedule's text records.</summary>
    public int Choice => choice;

    public int Alternatives => alternatives;

    /// <summary>How many resources had a number before this step. In another schedule, later ones may have other numbers.</summary>
    public int KnownResources => knownResources;

    /// <summary>The resources that it used. Two steps that share none may swap places.</summary>
    public List<int> Touches { get; } = [];

    /// <summary>A hash of what it did, to tell whether the scenario repeats itself.</summary>
    public int Signature { get; private set; } = HashCode.Combine(strand.Id, alternatives);

    public void Touch(int resource)
    {
        if (!Touches.Contains(resource))
        {
            Touches.Add(resource);
        }
    }

    public void Sign(int what) => Signature = HashCode.Combine(Signature, what);
}
