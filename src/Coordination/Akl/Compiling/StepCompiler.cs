using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using static System.Linq.Expressions.Expression;

namespace JoinGen.Coordination.Akl.Compiling;

/// <summary>Reduces a goal, and the calls of the same procedure that come next, for as long as a clause is sure at a glance.</summary>
/// <returns>Null if it is done, <see cref="Reducer.Failure"/>, or the arguments of a goal that is left to the interpreter.</returns>
internal delegate Cell[]? Step(Box box, Cell[] arguments);

/// <summary>
/// Compiles the common steps of a procedure that is called often. Whatever waits, splits or has a deep guard is interpreted.
/// </summary>
[RequiresDynamicCode(Reason)]
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = KeptByTrimmer)]
internal sealed class StepCompiler
{
    public const string Reason = "Without a JIT, the interpreter is faster.";
    public const string KeptByTrimmer = "The members that the code names are dependencies of TryCompile.";

    private const DynamicallyAccessedMemberTypes Public = DynamicallyAccessedMemberTypes.PublicConstructors
        | DynamicallyAccessedMemberTypes.PublicFields
        | DynamicallyAccessedMemberTypes.PublicMethods
        | DynamicallyAccessedMemberTypes.PublicProperties;

    /// <summary>A larger procedure takes long to compile, and is better served by its index.</summary>
    private const int MostTemplates = 600;
    private const int MostClauses = 24;

    private readonly Procedure procedure;
    private readonly ParameterExpression box = Parameter(typeof(Box));
    private readonly ParameterExpression store = Variable(typeof(Store));
    private readonly ParameterExpression[] arguments;
    private readonly List<ParameterExpression> locals = [];
    private readonly LabelTarget first = Label();
    private readonly LabelTarget again = Label();
    private readonly LabelTarget fail = Label();
    private readonly LabelTarget interpret = Label();
    private readonly LabelTarget done = Label(typeof(Cell[]));

    private StepCompiler(Procedure procedure)
    {
        this.procedure = procedure;
        arguments = [.. procedure.Clauses[0].Head.Select(_ => Variable(typeof(Cell)))];
    }

    private Expression Succeed => Return(done, Expression.Constant(null, typeof(Cell[])));

    [DynamicDependency(Public, typeof(Box))]
    [DynamicDependency(Public, typeof(Store))]
    [DynamicDependency(Public, typeof(Surroundings))]
    [DynamicDependency(Public, typeof(Reducer))]
    [DynamicDependency(Public, typeof(Call))]
    [DynamicDependency(Public, typeof(Cell))]
    [DynamicDependency(Public, typeof(Pair))]
    [DynamicDependency(Public, typeof(Structure))]
    [DynamicDependency(Public, typeof(Whole))]
    [DynamicDependency(Public, typeof(Glance))]
    [DynamicDependency(Public, typeof(SmallArithmetic))]
    public static Step? TryCompile(Procedure procedure)
    {
        bool isWorthIt = procedure.Clauses.Length is > 0 and <= MostClauses
            && procedure.Clauses.Sum(clause => clause.Size) <= MostTemplates;
        return isWorthIt ? new StepCompiler(procedure).Compile() : null;
    }

    private Step Compile()
    {
        ParameterExpression given = Parameter(typeof(Cell[]));
        Expression choice = procedure.IsNondeterminate ? ChooseIfDeterminate() : ChooseByGuard();

        // The caller's array still serves if the first goal is the one that is left.
        Expression body = Block(
            [store, .. arguments, .. locals],
            [
                Assign(store, Property(box, nameof(Box.Store))),
                .. arguments.Select((argument, i) => Assign(argument, ArrayIndex(given, Expression.Constant(i)))),
                Goto(first),
                Label(again),
                Assign(given, Expression.Constant(null, typeof(Cell[]))),
                Label(first),
                choice,
                Label(fail),
                Return(done, Field(null, typeof(Reducer), nameof(Reducer.Failure))),
                Label(interpret),
                Label(done, Coalesce(given, NewArrayInit(typeof(Cell), arguments))),
            ]);
        return Lambda<Step>(body, $"akl {procedure.Name}", [box, given]).Compile();
    }

    private ClauseCompiler NewClause() => new(box, store, locals);

    /// <summary>For <c>-></c>, <c>|</c> and <c>!</c>: the first clause whose guard holds, if those before it fail.</summary>
    private BlockExpression ChooseByGuard()
    {
        List<Expression> code = [];
        if (procedure.Operator == GuardOperator.Committed)
        {
            Expression random = Property(Property(store, nameof(Store.Surroundings)), nameof(Surroundings.Random));
            code.Add(IfThen(NotEqual(random, Expression.Constant(null)), Goto(interpret)));
        }

        foreach (Clause clause in procedure.Clauses)
        {
            LabelTarget next = Label();
            ClauseCompiler compiler = NewClause();
            code.AddRange(compiler.Ask(clause, arguments, no: next, unknown: interpret), Enter(clause, compiler), Label(next));
        }

        return Block(code);
    }

    /// <summary>For <c>?</c> and <c>??</c>: the only clause that a glance does not rule out.</summary>
    private BlockExpression ChooseIfDeterminate()
    {
        ParameterExpression sole = Variable(typeof(int));
        locals.Add(sole);
        List<Expression> code = [Assign(sole, Expression.Constant(-1))];
        foreach ((int number, Clause clause) in procedure.Clauses.Index())
        {
            LabelTarget stands = Label();
            LabelTarget next = Label();
            code.AddRange(
                NewClause().Ask(clause, arguments, no: next, unknown: stands),
                Label(stands),
                IfThen(GreaterThanOrEqual(sole, Expression.Constant(0)), Goto(interpret)),
                Assign(sole, Expression.Constant(number)),
                Label(next));
        }

        foreach ((int number, Clause clause) in procedure.Clauses.Index())
        {
            ClauseCompiler compiler = NewClause();
            bool mayBind = procedure.Operator == GuardOperator.Nondeterminate && clause.Guard.Length == 0;
            Expression head = mayBind
                ? compiler.Match(clause.Head, arguments, fail)
                : compiler.Ask(clause, arguments, no: fail, unknown: interpret);
            code.Add(IfThen(Equal(sole, Expression.Constant(number)), Block(head, Enter(clause, compiler))));
        }

        return Block(code);
    }

    /// <summary>As <see cref="Reducer.Enter"/>, but a first call of this same procedure is a jump.</summary>
    private BlockExpression Enter(Clause clause, ClauseCompiler compiler)
    {
        Call[] leading = [.. clause.Body.TakeWhile(goal => goal.Shortcut != Shortcut.None)];
        Call[] calls = clause.Body[leading.Length..];
        bool loops = calls is [{ Bag: BagKind.None } next, ..] && next.Procedure == procedure;
        List<Expression> code = [.. leading.Select(goal => compiler.Tell(goal, fail))];
        code.AddRange(calls.Skip(loops ? 1 : 0).Reverse().Select(goal => Push(goal, compiler.BuildAll(goal.Arguments))));
        if (loops)
        {
            // The clause's variables are locals of their own, so an argument is not overwritten while it is needed.
            code.AddRange(arguments.Zip(calls[0].Arguments, (argument, template) => Assign(argument, compiler.Build(template))));
            code.Add(IfThen(Expression.Call(box, nameof(Box.TryTakeStep), null), Goto(again)));
            code.Add(Push(calls[0], NewArrayInit(typeof(Cell), arguments)));
        }

        return Block([.. code, Succeed]);
    }

    private MethodCallExpression Push(Call goal, Expression cells) =>
        Expression.Call(box, nameof(Box.Push), null, Expression.Constant(goal), cells);
}
