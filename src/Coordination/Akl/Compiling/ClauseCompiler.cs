using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using static System.Linq.Expressions.Expression;

namespace JoinGen.Coordination.Akl.Compiling;

/// <summary>
/// Writes the code that does what the templates of one clause would. Its methods must be called in the order in which
/// their code runs, since it notes which variables have been met.
/// </summary>
[RequiresDynamicCode(StepCompiler.Reason)]
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = StepCompiler.KeptByTrimmer)]
internal sealed class ClauseCompiler(Expression box, Expression store, List<ParameterExpression> locals)
{
    private static readonly ConstantExpression Unknown = Expression.Constant(SmallArithmetic.Unknown);

    private readonly Dictionary<int, ParameterExpression> slots = [];
    private HashSet<int> met = [];

    /// <summary>Goes on if the head and the guard hold without a binding, and otherwise jumps.</summary>
    public Expression Ask(Clause clause, Expression[] arguments, LabelTarget no, LabelTarget unknown) => Block(
    [
        .. clause.Head.Zip(arguments, (template, argument) => Ask(template, argument, no, unknown)),
        .. clause.IsFlat ? clause.Guard.Select(test => Ask(test, no, unknown)) : [Goto(unknown)],
        Empty(),
    ]);

    public Expression Match(Template[] templates, Expression[] cells, LabelTarget fail) =>
        Block([.. templates.Zip(cells, (template, cell) => Match(template, cell, fail)), Empty()]);

    /// <summary>Does a unification or some arithmetic of a body. Arithmetic that is not small is left to its built-in goal.</summary>
    public Expression Tell(Call goal, LabelTarget fail)
    {
        if (goal.Shortcut == Shortcut.Unify)
        {
            return Match(goal.Arguments[1], Build(goal.Arguments[0]), fail);
        }

        ParameterExpression left = Local(typeof(long));
        ParameterExpression right = Local(typeof(long));
        Expression isSmall = NotEqual(Assign(right, Compute(goal.Arguments[1])), Unknown);
        if (goal.IsComparison)
        {
            isSmall = AndAlso(isSmall, NotEqual(Assign(left, Compute(goal.Arguments[0])), Unknown));
        }

        return Either(
            isSmall,
            () => goal.IsComparison ? Require(Holds(goal, left, right), fail) : Match(goal.Arguments[0], Number(right), fail),
            () => Require(
                Expression.Call(
                    typeof(Reducer),
                    nameof(Reducer.RunBuiltIn),
                    null,
                    box,
                    Expression.Constant(goal),
                    BuildAll(goal.Arguments)),
                fail));
    }

    public Expression BuildAll(Template[] templates) => NewArrayInit(typeof(Cell), [.. templates.Select(Build)]);

    public Expression Build(Template template) => template switch
    {
        Template.Fixed constant => CellOf(constant),
        Template.OfPair pair => Create<Pair>(Build(pair.First), Build(pair.Rest)),
        Template.OfStructure structure => Create<Structure>(Expression.Constant(structure.Name), BuildAll(structure.Parts)),
        _ when met.Add(template.Slot) => Assign(SlotOf(template), Expression.Call(store, nameof(Store.NewVariable), null)),
        _ => Resolved(SlotOf(template)),
    };

    private static NewExpression Create<[DynamicallyAccessedMembers(
        DynamicallyAccessedMemberTypes.PublicConstructors)] T>(params Expression[] parts) =>
        New(typeof(T).GetConstructors()[0], parts);

    private static ConstantExpression CellOf(Template.Fixed constant) => Expression.Constant(constant.Value, constant.Value.GetType());

    private static MethodCallExpression Resolved(Expression cell) => Expression.Call(cell, nameof(Cell.Resolved), null);

    private static MethodCallExpression Number(Expression value) => Expression.Call(typeof(Whole), nameof(Whole.Of), null, value);

    private static MethodCallExpression Holds(Call comparison, Expression left, Expression right) =>
        Expression.Call(typeof(Call), nameof(Code.Call.Holds), null, Expression.Constant(comparison.Shortcut), left, right);

    private static ConditionalExpression Require(Expression condition, LabelTarget otherwise) => IfThen(Not(condition), Goto(otherwise));

    /// <summary>The test that a value has the top of a compound template, and the pairs of their parts.</summary>
    private static (Expression HasTop, (Template, Expression)[] Parts) Open(Template template, Expression value)
    {
        if (template is Template.OfPair pair)
        {
            Expression list = Convert(value, typeof(Pair));
            return (TypeIs(value, typeof(Pair)),
                [(pair.First, Property(list, nameof(Pair.First))), (pair.Rest, Property(list, nameof(Pair.Rest)))]);
        }

        var structure = (Template.OfStructure)template;
        Expression compound = Convert(value, typeof(Structure));
        Expression hasName = Expression.Call(
            compound,
            nameof(Structure.Is),
            null,
            Expression.Constant(structure.Name),
            Expression.Constant(structure.Parts.Length));
        Expression PartAt(int place) => ArrayIndex(Property(compound, nameof(Structure.Arguments)), Expression.Constant(place));
        return (AndAlso(TypeIs(value, typeof(Structure)), hasName), [.. structure.Parts.Select((part, place) => (part, PartAt(place)))]);
    }

    private ParameterExpression Local(Type type)
    {
        locals.Add(Variable(type));
        return locals[^1];
    }

    private ParameterExpression SlotOf(Template template) =>
        slots.TryGetValue(template.Slot, out ParameterExpression? slot) ? slot : slots[template.Slot] = Local(typeof(Cell));

    /// <summary>Both branches start with the same variables met.</summary>
    private ConditionalExpression Either(Expression condition, Func<Expression> then, Func<Expression> otherwise)
    {
        HashSet<int> before = [.. met];
        Expression first = then();
        met = before;
        return IfThenElse(condition, first, otherwise());
    }

    private Expression Compute(Template template) => template switch
    {
        Template.Fixed constant => Expression.Constant(SmallArithmetic.ValueOf(constant.Value)),
        Template.OfStructure { Operation: not Operation.None and var operation, Parts: [var left, var right] } =>
            Expression.Call(
                typeof(SmallArithmetic),
                nameof(SmallArithmetic.Apply),
                null,
                Expression.Constant(operation),
                Compute(left),
                Compute(right)),
        _ when met.Contains(template.Slot) =>
            Expression.Call(typeof(SmallArithmetic), nameof(SmallArithmetic.ValueOf), null, SlotOf(template)),
        _ => Unknown,
    };

    private Expression Match(Template template, Expression cell, LabelTarget fail)
    {
        if (template.Slot >= 0 && met.Add(template.Slot))
        {
            return Assign(SlotOf(template), cell);
        }

        if (template is Template.OfVariable or Template.Fixed)
        {
            return Require(Expression.Call(store, nameof(Store.Unify), null, cell, Build(template)), fail);
        }

        ParameterExpression value = Local(typeof(Cell));
        (Expression hasTop, (Template Template, Expression Cell)[] parts) = Open(template, value);
        return Block(
            Assign(value, Resolved(cell)),
            Either(
                TypeIs(value, typeof(Variable)),
                () => Expression.Call(store, nameof(Store.Bind), null, Convert(value, typeof(Variable)), Build(template)),
                () => Block([Require(hasTop, fail), .. parts.Select(part => Match(part.Template, part.Cell, fail))])));
    }

    private Expression Ask(Call test, LabelTarget no, LabelTarget unknown)
    {
        Template[] operands = test.Arguments;
        ParameterExpression left = Local(typeof(long));
        ParameterExpression right = Local(typeof(long));
        Expression Evaluate(ParameterExpression number, Template operand) =>
            Require(NotEqual(Assign(number, Compute(operand)), Unknown), unknown);
        return (test.Shortcut, test.Procedure.Name) switch
        {
            _ when test.IsComparison =>
                Block(Evaluate(left, operands[0]), Evaluate(right, operands[1]), Require(Holds(test, left, right), no)),
            (Shortcut.Compute, _) => Block(Evaluate(right, operands[1]), Ask(operands[0], Number(right), no, unknown)),
            (Shortcut.Unify, _) when met.Contains(operands[0].Slot) => Ask(operands[1], SlotOf(operands[0]), no, unknown),
            (_, "data") when met.Contains(operands[0].Slot) => IfThen(TypeIs(Build(operands[0]), typeof(Variable)), Goto(unknown)),
            (_, "integer") when met.Contains(operands[0].Slot) => Require(TypeIs(Build(operands[0]), typeof(Whole)), unknown),
            _ => Goto(unknown),
        };
    }

    private Expression Ask(Template template, Expression cell, LabelTarget no, LabelTarget unknown)
    {
        if (template.Slot >= 0 && met.Add(template.Slot))
        {
            return Assign(SlotOf(template), cell);
        }

        ParameterExpression value = Local(typeof(Cell));
        List<Expression> code = [Assign(value, Resolved(cell))];
        if (template is Template.OfVariable or Template.Fixed)
        {
            Expression fit = Expression.Call(typeof(Glance), nameof(Glance.AreEqual), null, value, Build(template));
            ParameterExpression result = Local(typeof(Fit));
            code.Add(IfThen(Equal(Assign(result, fit), Expression.Constant(Fit.No)), Goto(no)));
            code.Add(IfThen(Equal(result, Expression.Constant(Fit.Unknown)), Goto(unknown)));
            return Block(code);
        }

        (Expression hasTop, (Template Template, Expression Cell)[] parts) = Open(template, value);
        code.Add(IfThen(Not(hasTop), IfThenElse(TypeIs(value, typeof(Variable)), Goto(unknown), Goto(no))));
        return Block([.. code, .. parts.Select(part => Ask(part.Template, part.Cell, no, unknown))]);
    }
}
