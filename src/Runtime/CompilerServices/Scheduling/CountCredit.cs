namespace JoinGen.CompilerServices;

/// <summary>
/// While a thread runs one rule of an object after another, that object is not idle whatever its count says. So the thread keeps
/// the counts of the rules that end, hands them to the rules that it fires, and settles up when it turns to something else.
/// That saves two atomic instructions a rule, on a cache line that the senders are using.
/// </summary>
internal struct CountCredit
{
    private JoinCore? root;
    private int credit;

    /// <summary>Comes before each piece of work, with the object whose counted rule it is, if any.</summary>
    public void TurnTo(JoinCore? next)
    {
        if (next == root)
        {
            return;
        }

        JoinCore? former = root;
        int owed = credit;
        root = next;
        credit = 0;
        if (owed > 0)
        {
            former!.RuleEnded(RunningRules.OnItsOwn, owed);
        }
    }

    public bool TryKeep(JoinCore owner)
    {
        credit += owner == root ? 1 : 0;
        return owner == root;
    }

    public bool TrySpend(JoinCore owner)
    {
        bool canSpend = owner == root && credit > 0;
        credit -= canSpend ? 1 : 0;
        return canSpend;
    }
}
