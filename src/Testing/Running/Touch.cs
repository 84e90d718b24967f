namespace JoinGen.Testing.Running;

/// <summary>A use of something that steps share. Two steps may swap places unless one changes what the other uses.</summary>
/// <param name="Owner">The number of a join object, in the order of first use, or 0 for what belongs to none.</param>
/// <param name="Part">A part of that object. Two parts that get the same number merely conflict.</param>
/// <param name="Changes">False if it only looks.</param>
internal readonly record struct Touch(int Owner, int Part, bool Changes)
{
    public static readonly Touch SetsClock = new(0, 1, Changes: true);
    public static readonly Touch ReadsClock = SetsClock with { Changes = false };
    public static readonly Touch Observations = new(0, 2, Changes: true);

    /// <summary>Stands for all cancellation tokens.</summary>
    public static readonly Touch Tokens = new(0, 3, Changes: true);

    /// <summary>Stands for all open channels, and the objects whose rules name them.</summary>
    public static readonly Touch Nets = new(0, 4, Changes: true);

    /// <summary>Stands for all plain variables.</summary>
    public static readonly Touch WritesMemory = new(0, 5, Changes: true);
    public static readonly Touch ReadsMemory = WritesMemory with { Changes = false };

    /// <summary>Unknown code may look whether a task has ended, or cancel a token.</summary>
    public static readonly Touch WatchesSignals = new(0, 6, Changes: true);

    /// <summary>Ending a task, or depending on a token. Such steps conflict with unknown code, and not with each other.</summary>
    public static readonly Touch Signals = WatchesSignals with { Changes = false };

    public long Resource => ((long)Owner << 32) | (uint)Part;
}
