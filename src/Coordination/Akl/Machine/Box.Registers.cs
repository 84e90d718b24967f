using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>Cells on the call stack, where storing one costs the collector nothing.</summary>
[InlineArray(Count)]
internal struct Registers
{
    public const int Count = 16;

    private Cell? first;
}

// The short way for the most common step: a clause that is sure at a glance, and whose first call comes next.
internal sealed partial class Box
{
    /// <summary>Reduces a goal, then the first call of its body, and so on, until one needs the general way.</summary>
    private bool Follow(Call call, Cell[] firstArguments)
    {
        (Registers passed, Registers locals) = (default, default);
        scoped ReadOnlySpan<Cell> arguments = firstArguments;
        Cell[]? stored = firstArguments;
        for (; turn > 1 && call.Procedure.CanBeAsked && Ask(call.Procedure, arguments, ref locals, out Call[] body) is var fit and not Fit.Unknown; turn--)
        {
            Store.Tick();
            if (fit == Fit.No || !DoLeading(body, locals, out int done))
            {
                return false;
            }

            if (done == body.Length)
            {
                return true;
            }

            if (done + 1 < body.Length)
            {
                StackFrom(done + 1, body, locals);
            }

            (call, stored) = (body[done], null);
            Span<Cell> next = passed[..call.Arguments.Length]!;
            Template.Build(call.Arguments, locals, Store, next);
            arguments = next;
        }

        return Reduce(call, stored ?? [.. arguments], null, isForced: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Fit Ask(Procedure procedure, ReadOnlySpan<Cell> arguments, ref Registers locals, out Call[] body)
    {
        body = [];
        Clause[] clauses = procedure.ClausesFor(arguments);
        if (clauses.Length > 1 && procedure.Operator != GuardOperator.Conditional)
        {
            return Fit.Unknown;
        }

        foreach (Clause clause in clauses)
        {
            locals = default;
            if (clause.Ask(arguments, locals) is var fit and not Fit.No)
            {
                body = clause.Body;
                return fit;
            }
        }

        return Fit.No;
    }
}
