using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Machine;

namespace JoinGen.Coordination.Akl.Code;

internal enum BagKind
{
    None,
    Ordered,
    Unordered,
}

/// <summary>
/// The built-in goals that can be decided within a clause's frame. A comparison is the set of the orders that it accepts.
/// </summary>
[Flags]
internal enum Shortcut
{
    None = 0,
    Less = 1,
    Equal = 2,
    Greater = 4,
    Unify = 8,
    Compute = 16,
}

/// <summary>A goal in a clause.</summary>
internal sealed class Call(Procedure procedure, Template[] arguments)
{
    public Procedure Procedure => procedure;

    public Template[] Arguments => arguments;

    /// <summary>In a <c>bagof</c>, the procedure is its statement, and the list to make stands in place of the first argument.</summary>
    public BagKind Bag { get; init; }

    public Shortcut Shortcut { get; } = procedure.BuiltIn is null || arguments.Length != 2 ? Shortcut.None : procedure.Name switch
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

    public bool IsComparison => Shortcut is > Shortcut.None and < Shortcut.Unify;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(Shortcut comparison, long left, long right) =>
        (comparison & (left < right ? Shortcut.Less : left == right ? Shortcut.Equal : Shortcut.Greater)) != 0;

    /// <summary>Decides a unification or simple arithmetic in the frame, with no goal made for it. Null if it cannot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool? TryAtOnce(Span<Cell?> frame, Store store) => Shortcut switch
    {
        Shortcut.None => null,
        Shortcut.Unify => arguments[1].Match(arguments[0].Build(frame, store), frame, store),
        Shortcut.Compute => Compute(frame, store),
        _ => Compare(frame),
    };

    /// <summary>A variable that a comparison must wait for, found without building its operands.</summary>
    public Variable? FirstUnknownOperand(Span<Cell?> frame) =>
        IsComparison ? arguments[0].FirstUnbound(frame) ?? arguments[1].FirstUnbound(frame) : null;

    private bool? Compute(Span<Cell?> frame, Store store)
    {
        long value = arguments[1].Compute(frame);
        return value == SmallArithmetic.Unknown ? null : arguments[0].Match(Whole.Of(value), frame, store);
    }

    private bool? Compare(Span<Cell?> frame)
    {
        long left = arguments[0].Compute(frame);
        long right = arguments[1].Compute(frame);
        return left == SmallArithmetic.Unknown || right == SmallArithmetic.Unknown ? null : Holds(Shortcut, left, right);
    }
}
