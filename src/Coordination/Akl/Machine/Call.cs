using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>A goal in a clause.</summary>
internal sealed class Call(Procedure procedure, Template[] arguments)
{
    private readonly Shortcut shortcut = procedure.BuiltIn is null ? Shortcut.None : procedure.Name switch
    {
        "=" => Shortcut.Unify,
        "is" => Shortcut.Compute,
        "<" => Shortcut.Less,
        "=<" => Shortcut.Less | Shortcut.Equal,
        "=:=" => Shortcut.Equal,
        ">=" => Shortcut.Greater | Shortcut.Equal,
        ">" => Shortcut.Greater,
        "=\\=" => Shortcut.Less | Shortcut.Greater,
        _ => Shortcut.None,
    };

    [Flags]
    private enum Shortcut
    {
        None = 0,
        Less = 1,
        Equal = 2,
        Greater = 4,
        Unify = 8,
        Compute = 16,
    }

    public Procedure Procedure => procedure;

    public Template[] Arguments => arguments;

    /// <summary>For a <c>bagof</c>: its statement. The list to make stands in place of that procedure's first argument.</summary>
    public Procedure? Collected { get; init; }

    private bool IsComparison => shortcut is > Shortcut.None and < Shortcut.Unify;

    /// <summary>Decides a unification or simple arithmetic in the frame, with no goal made for it. Null if it cannot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool? TryAtOnce(Span<Cell?> frame, Store store) => shortcut switch
    {
        Shortcut.None => null,
        Shortcut.Unify => arguments[1].Match(arguments[0].Build(frame, store), frame, store),
        Shortcut.Compute => arguments[1].Compute(frame) is var value and not Template.NoNumber ? arguments[0].Match(Whole.Of(value), frame, store) : null,
        _ => Compare(frame) is var fit and not Fit.Unknown ? fit == Fit.Yes : null,
    };

    /// <summary>Decides a comparison of whole numbers. Anything else is unknown.</summary>
    public Fit Compare(Span<Cell?> frame) =>
        IsComparison && arguments[0].Compute(frame) is var left and not Template.NoNumber && arguments[1].Compute(frame) is var right and not Template.NoNumber
            ? (shortcut & (left < right ? Shortcut.Less : left == right ? Shortcut.Equal : Shortcut.Greater)) != 0 ? Fit.Yes : Fit.No
            : Fit.Unknown;

    /// <summary>A variable that a comparison must wait for, found without building its operands.</summary>
    public Variable? FirstUnknownOperand(Span<Cell?> frame) => IsComparison ? arguments[0].FirstUnbound(frame) ?? arguments[1].FirstUnbound(frame) : null;
}
