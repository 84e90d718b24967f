using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Code;

internal enum Operation
{
    None,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    And,
    Or,
    ShiftLeft,
    ShiftRight,
}

/// <summary>The common arithmetic on small whole numbers, which cannot go wrong. All else is left to <see cref="Arithmetic"/>.</summary>
internal static class SmallArithmetic
{
    /// <summary>In place of a result.</summary>
    public const long Unknown = long.MinValue;

    public static Operation OperationOf(string name, int arity) => arity != 2 ? Operation.None : name switch
    {
        "+" => Operation.Add,
        "-" => Operation.Subtract,
        "*" => Operation.Multiply,
        "//" => Operation.Divide,
        "mod" => Operation.Modulo,
        "/\\" => Operation.And,
        "\\/" => Operation.Or,
        "<<" => Operation.ShiftLeft,
        ">>" => Operation.ShiftRight,
        _ => Operation.None,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long ValueOf(Cell cell) => cell.Resolved() is Whole whole ? whole.Value : Unknown;

    /// <summary>Operands that fit in 32 bits cannot overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Apply(Operation operation, long left, long right) => left != (int)left || right != (int)right
        ? Unknown
        : operation switch
        {
            Operation.Add => left + right,
            Operation.Subtract => left - right,
            Operation.Multiply => left * right,
            Operation.Divide when right != 0 => left / right,
            Operation.Modulo when left >= 0 && right > 0 => left % right,
            Operation.And => left & right,
            Operation.Or => left | right,
            Operation.ShiftLeft when right is >= 0 and < 32 => left << (int)right,
            Operation.ShiftRight when right is >= 0 and < 32 => left >> (int)right,
            _ => Unknown,
        };
}
