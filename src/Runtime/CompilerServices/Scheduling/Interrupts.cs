namespace JoinGen.CompilerServices;

/// <summary>
/// <see cref="Thread.Interrupt"/> throws from the thread's next wait, however short. A wait of ours that must not fail notes
/// the interrupt here and goes on, and passes it to the next wait when it is done.
/// </summary>
internal struct Interrupts
{
    private bool isPostponed;

    public void Postpone() => isPostponed = true;

    public readonly void Repeat()
    {
        if (isPostponed)
        {
            Thread.CurrentThread.Interrupt();
        }
    }

    /// <summary>Lets other threads run, for at least so many milliseconds.</summary>
    public void Sleep(int milliseconds)
    {
        try
        {
            Thread.Sleep(milliseconds);
        }
        catch (ThreadInterruptedException)
        {
            Postpone();
        }
    }
}
