namespace JoinGen.CompilerServices;

/// <summary>
/// The failures of a faulted object. Each later call gets an exception that lists them, and may add one, so the exceptions
/// share one array that is only ever added to.
/// </summary>
internal sealed class FaultLog
{
    // Room for the first, so that faulting needs no memory.
    private volatile RuleFailure[] failures = new RuleFailure[1];
    private volatile int count;
    private string? description;

    public bool IsEmpty => count == 0;

    /// <summary>Only one thread at a time may add.</summary>
    public void Add(RuleFailure failure)
    {
        if (count == failures.Length)
        {
            try
            {
                var larger = new RuleFailure[count * 2];
                failures.CopyTo(larger, 0);
                failures = larger;
            }
            catch (OutOfMemoryException)
            {
                // The object has faulted already, and its first failure says why.
                return;
            }
        }

        // The entry comes before the count, since readers take no lock.
        failures[count] = failure;
        count++;
    }

    public JoinFaultedException ToException()
    {
        // The count first: the array is then at least as new.
        int known = count;
        var all = new ArraySegment<RuleFailure>(failures, 0, known);

        // Readers that race for this write the same text.
        description ??= $"{all[0].Rule.Table.ClassName} has faulted. {all[0]}";
        return new JoinFaultedException(description, all);
    }
}
