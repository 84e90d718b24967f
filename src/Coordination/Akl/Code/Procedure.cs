using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.BuiltIns;
using JoinGen.Coordination.Akl.Compiling;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Code;

/// <summary>A built-in goal, or the clauses of a definition with an index. Any number of runs may share it.</summary>
/// <param name="name">Its name.</param>
/// <param name="arity">The number of its arguments.</param>
/// <param name="owner">The name that a user knows it by.</param>
internal sealed class Procedure(string name, int arity, string owner)
{
    /// <summary>Compiling takes about as long as interpreting this many goals.</summary>
    private const int CallsBeforeCompiling = 5_000;

    private Clause[] forOthers = [];
    private Clause[] forLists = [];
    private Clause[] forEmptyLists = [];
    private Dictionary<object, Clause[]> byKey = [];

    /// <summary>The first argument that any head tests, or -1.</summary>
    private int indexed = -1;

    // Runs on several threads race for these. At worst, the procedure is compiled twice or a little later.
    private int callsUntilCompiling = CallsBeforeCompiling;
    private Step? step;

    public string Name => name;

    public int Arity => arity;

    public string Owner => owner;

    public BuiltIn? BuiltIn { get; init; }

    public Clause[] Clauses { get; private set; } = [];

    public GuardOperator Operator { get; private set; }

    public bool IsNondeterminate => Operator is GuardOperator.Nondeterminate or GuardOperator.QuietNondeterminate;

    /// <summary>Whether its operator is <c>?</c>, and it has no guards.</summary>
    public bool HasOnlyHeads { get; private set; }

    public bool HasDeepGuards { get; private set; }

    /// <summary>The worst verdict of a guard whose clause may be taken.</summary>
    /// <param name="isUnrivalled">Whether no other clause is left, or nothing else can move. Only then may a cut bind.</param>
    public Verdict EnoughToCommit(bool isUnrivalled) =>
        Operator == GuardOperator.Nondeterminate || (Operator == GuardOperator.Cut && isUnrivalled) ? Verdict.Noisy : Verdict.Quiet;

    /// <summary>Counts a call. Null until the procedure has been called often, and for good if it cannot be compiled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Step? CompiledStep()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && callsUntilCompiling > 0 && --callsUntilCompiling <= 0)
        {
            step = StepCompiler.TryCompile(this);
        }

        return step;
    }

    /// <summary>The clauses that the indexed argument does not rule out, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Clause[] ClausesFor(ReadOnlySpan<Cell> arguments) => (indexed < 0 ? null : arguments[indexed].Resolved()) switch
    {
        Pair => forLists,
        null or Variable => Clauses,
        var value => value == Constant.EmptyList ? forEmptyLists : ClausesFor(value),
    };

    public void Define(Definition definition, ProcedureTable procedures)
    {
        Operator = definition.Operator ?? GuardOperator.Nondeterminate;
        Clauses = [.. definition.Clauses.Select(clause => new Clause(clause, procedures))];
        HasOnlyHeads = Operator == GuardOperator.Nondeterminate && Array.TrueForAll(Clauses, clause => clause.Guard.Length == 0);
        HasDeepGuards = Array.Exists(Clauses, clause => !clause.IsFlat);
        if (Clauses.Length > 1)
        {
            Index(definition);
        }
    }

    private static object? KeyOf(Term argument) => argument.Kind switch
    {
        TermKind.Variable => null,
        TermKind.Compound => argument.Name,
        TermKind.Number => argument.NumberValue,
        _ => (object)argument,
    };

    private Clause[] ClausesFor(Cell value) => value switch
    {
        Structure structure => byKey.GetValueOrDefault(structure.Name, forOthers),
        Constant constant => byKey.GetValueOrDefault(constant.Term, forOthers),
        Whole whole => byKey.GetValueOrDefault(whole.Value, forOthers),
        _ => forOthers,
    };

    private void Index(Definition definition)
    {
        bool IsTested(int argument) => definition.Clauses.Exists(clause => KeyOf(clause.Head[argument]) is not null);
        indexed = Enumerable.Range(0, definition.Arity).FirstOrDefault(IsTested, -1);
        if (indexed < 0)
        {
            return;
        }

        ILookup<object?, int> places =
            Enumerable.Range(0, Clauses.Length).ToLookup(place => KeyOf(definition.Clauses[place].Head[indexed]));
        Clause[] WithUntested(IEnumerable<int> some) => [.. some.Concat(places[null]).Order().Select(place => Clauses[place])];
        forOthers = WithUntested([]);
        byKey = places.Where(same => same.Key is not null).ToDictionary(same => same.Key!, WithUntested);
        forLists = byKey.GetValueOrDefault(Term.ListName, forOthers);
        forEmptyLists = byKey.GetValueOrDefault(Term.EmptyList, forOthers);
    }
}
