using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>Traces the test of a branch back to its inputs, through locals, temporaries and the arguments of helpers.</summary>
internal sealed class ConditionReader
{
    private readonly ClassFlow flow;
    private readonly HashSet<ISymbol> inputs = new(SymbolEqualityComparer.Default);
    private readonly HashSet<IOperation> seen = [];
    private readonly Stack<(Frame, IOperation)> pending = [];

    private ConditionReader(ClassFlow flow) => this.flow = flow;

    public static Condition Read(ClassFlow flow, Frame frame, IOperation test)
    {
        if (test is IInvocationOperation { IsImplicit: true, TargetMethod.Name: "MoveNext" } or IAwaitOperation { IsImplicit: true }
            || test.Syntax.Parent is ForStatementSyntax)
        {
            return new Condition(test.Syntax, null, IsLoop: true);
        }

        var reader = new ConditionReader(flow);
        return reader.Trace(frame, test)
            ? new Condition(test.Syntax, reader.inputs, Compare(frame, test))
            : new Condition(test.Syntax, null);
    }

    private static Comparison? Compare(Frame frame, IOperation test)
    {
        (IOperation value, BinaryOperatorKind kind, object? constant) = test switch
        {
            IBinaryOperation { OperatorMethod: null } binary =>
                (binary.LeftOperand, binary.OperatorKind, binary.RightOperand.ConstantValue.Value),
            IIsPatternOperation { Pattern: IConstantPatternOperation pattern } match =>
                (match.Value, BinaryOperatorKind.Equals, pattern.Value.ConstantValue.Value),
            IIsPatternOperation { Pattern: IRelationalPatternOperation pattern } match =>
                (match.Value, pattern.OperatorKind, pattern.Value.ConstantValue.Value),
            _ => (test, BinaryOperatorKind.Equals, true),
        };
        Func<int, bool>? accepts = kind switch
        {
            BinaryOperatorKind.Equals => sign => sign == 0,
            BinaryOperatorKind.NotEquals => sign => sign != 0,
            BinaryOperatorKind.LessThan => sign => sign < 0,
            BinaryOperatorKind.LessThanOrEqual => sign => sign <= 0,
            BinaryOperatorKind.GreaterThan => sign => sign > 0,
            BinaryOperatorKind.GreaterThanOrEqual => sign => sign >= 0,
            _ => null,
        };
        if (value is IFlowCaptureReferenceOperation temporary && frame.Captures[temporary.Id].ToArray() is [var captured])
        {
            value = captured;
        }

        return accepts is not null && Comparison.Number(constant) is decimal number
            && value.Target() is IParameterSymbol named && frame.RuleParameter(named) is { } parameter
            && parameter.Type is { TypeKind: TypeKind.Enum }
                or { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_UInt64 }
            && frame.SelfAndCallers.All(caller =>
                caller.Body.WritersOf(named) is [] && caller.Method.Parameters.All(other => caller.Body.WritersOf(other) is []))
                ? new Comparison(parameter.Type, number, accepts)
                : null;
    }

    private static IOperation? StoredValue(IOperation writer) =>
        (writer as ISimpleAssignmentOperation)?.Value ?? (writer as IVariableInitializerOperation)?.Value;

    private static bool IsFixed(IOperation value) =>
        value.WithoutConversions() is { ConstantValue.HasValue: true } or IDefaultValueOperation;

    /// <summary>False if the value depends on the path that led to it.</summary>
    private bool Trace(Frame start, IOperation test)
    {
        pending.Push((start, test));
        while (pending.Count > 0)
        {
            (Frame frame, IOperation value) = pending.Pop();
            if (seen.Add(value) && !value.DescendantsAndSelf().All(part => Visit(frame, part)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Visit(Frame frame, IOperation part)
    {
        if (part is IFlowCaptureReferenceOperation temporary)
        {
            foreach (IOperation value in frame.Captures[temporary.Id])
            {
                pending.Push((frame, value));
            }

            return !frame.Captures[temporary.Id].Any(IsFixed);
        }

        switch (part.Target())
        {
            case null when part.IsThis():
            case IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } }:
                inputs.Add(flow.Bound.Symbol);
                return true;
            case (ILocalSymbol or IParameterSymbol) and var variable when !part.ConstantValue.HasValue:
                return VisitVariable(frame, variable);
            case IMethodSymbol method when flow.BodyOf(method) is not null && MayTellWhatItDid(method):
                return false;
            case { IsStatic: true } member when !part.ConstantValue.HasValue:
                inputs.Add(member.ContainingType.IsSame(flow.Bound.Symbol) ? flow.Bound.Symbol : member);
                return true;
            default:
                return true;
        }
    }

    private bool MayTellWhatItDid(IMethodSymbol helper) =>
        helper.MethodKind == MethodKind.LocalFunction
            || helper.Parameters.Any(parameter => parameter.Type.IsReply())
            || flow.ChannelsIn(flow.Reach(helper)).Any();

    private bool VisitVariable(Frame frame, ISymbol variable)
    {
        inputs.Add(variable);
        List<IOperation> stored = [];
        if (variable is IParameterSymbol parameter && frame.ArgumentFor(parameter) is var (caller, argument))
        {
            inputs.Remove(variable);
            pending.Push((caller, argument));
            stored.Add(argument);
        }

        foreach (IOperation writer in frame.Body.WritersOf(variable))
        {
            pending.Push((frame, writer));
            if (StoredValue(writer) is { } value)
            {
                stored.Add(value);
            }
        }

        // A variable that gets a constant, or one of several values, is a flag.
        return stored.Count <= 1 && !stored.Any(IsFixed);
    }
}
