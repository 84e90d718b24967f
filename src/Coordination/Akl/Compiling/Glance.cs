using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Machine;

namespace JoinGen.Coordination.Akl.Compiling;

/// <summary>What can be said of a match without binding anything.</summary>
internal enum Fit
{
    Yes,
    No,
    Unknown,
}

internal static class Glance
{
    /// <summary>Compares two resolved cells, and does not look inside compounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Fit AreEqual(Cell left, Cell right) => (left, right) switch
    {
        _ when left == right => Fit.Yes,
        (Variable, _) or (_, Variable) or (Pair, Pair) or (Structure, Structure) => Fit.Unknown,
        (Whole first, Whole second) when first.Value == second.Value => Fit.Yes,
        (Constant first, Constant second) when first.Term.Equals(second.Term) => Fit.Yes,
        _ => Fit.No,
    };
}
