namespace JoinGen.Testing.Running;

/// <summary>One turn of a strand: an operation, and the code that follows up to its next.</summary>
internal sealed class Step(Strand strand, int way, int choice, int alternatives, int knownObjects)
{
    public int Strand { get; } = strand.Id;

    public int Actor { get; } = strand.Actor.Key;

    public bool IsTimer { get; } = strand.IsTimer;

    public int[] After { get; } = strand.After;

    /// <summary>The value that <see cref="Scenario.Choose"/> gave, or which of the timers that were due together went off.</summary>
    public int Way => way;

    /// <summary>Its place among the <see cref="Alternatives"/>, which is what a schedule's text records.</summary>
    public int Choice => choice;

    public int Alternatives => alternatives;

    public List<Touch> Touches { get; } = [];

    /// <summary>A hash of what it did, to tell whether the scenario repeats itself.</summary>
    public int Signature { get; private set; } = HashCode.Combine(strand.Id, alternatives);

    public void Touch(Touch touch)
    {
        for (int i = 0; i < Touches.Count; i++)
        {
            if (Touches[i].Resource == touch.Resource)
            {
                Touches[i] = touch.Changes ? touch : Touches[i];
                return;
            }
        }

        Touches.Add(touch);
    }

    /// <summary>Whether this step, which was tried in another schedule, could be affected by one of the present schedule.</summary>
    public bool ConflictsWith(Step other)
    {
        foreach (Touch mine in Touches)
        {
            foreach (Touch theirs in other.Touches)
            {
                // An object that had no number before this step may have another number there.
                bool maySameOwner = mine.Owner == theirs.Owner || (mine.Owner > knownObjects && theirs.Owner > knownObjects);
                if (maySameOwner && mine.Part == theirs.Part && (mine.Changes || theirs.Changes))
                {
                    return true;
                }
            }
        }

        return false;
    }

    public void Sign(int what) => Signature = HashCode.Combine(Signature, what);
}
