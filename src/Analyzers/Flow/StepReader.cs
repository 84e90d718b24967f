using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>Says what one operation, apart from its operands, means to the checks.</summary>
internal sealed class StepReader(ClassFlow flow, Frame frame)
{
    /// <summary>The budget: helpers nested deeper than this are known by their summaries alone, as recursive ones are.</summary>
    private const int MostDepth = 8;

    private static readonly string[] LockingWords = ["Lock", "Enter", "Wait", "Acquire", "Exchange"];

    /// <summary>The code that a call runs to its end before the rule goes on, if it can be followed.</summary>
    public (Body Body, ControlFlowGraph Graph)? Helper(IInvocationOperation call)
    {
        var method = (IMethodSymbol)call.Target()!;
        if (flow.BodyOf(method) is not { HasErrors: false } body
            || method.IsIterator
            || (method.IsAsync && !IsAwaited(call))
            || frame.SelfAndCallers.Count() > MostDepth
            || frame.SelfAndCallers.Any(caller => caller.Method.IsSame(method)))
        {
            return null;
        }

        if (method.MethodKind == MethodKind.LocalFunction)
        {
            return (frame.Body, frame.Graph.GetLocalFunctionControlFlowGraphInScope(method, flow.CancellationToken));
        }

        return method.DeclaredAccessibility == Accessibility.Private && IsOwn(method, call.Instance) && body.Graph is { } graph
            ? (body, graph)
            : null;
    }

    /// <summary>Whether the rule goes no further until this task is complete.</summary>
    public bool IsAwaited(IOperation task)
    {
        while (task.Parent?.InnerTask() == task)
        {
            task = task.Parent;
        }

        // A returned task outlives the finally blocks around it.
        return task.Parent?.AwaitedTask() == task
            || (task.Parent is IReturnOperation
                && frame is { IsAwaited: true, Method.IsAsync: false }
                && frame.Method.Result().Kind != ResultKind.Immediate
                && !task.Ancestors().Any(parent => parent is ITryOperation or ILockOperation or IUsingOperation));
    }

    public bool MayThrow(IOperation operation) => operation switch
    {
        IInvocationOperation call =>
            !call.TargetMethod.ContainingType.IsReply() && !(call.TargetMethod.ReturnsVoid && flow.ChannelOf(call.Target()!) is not null),
        IPropertyReferenceOperation property => property.Property.HasUserGetter(),
        IConversionOperation conversion => !conversion.IsImplicit,
        IBinaryOperation binary => binary is { IsChecked: true } or { OperatorMethod: not null }
            or { OperatorKind: BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder },
        _ => operation is IAwaitOperation or IObjectCreationOperation or IArrayElementReferenceOperation
            or IDynamicInvocationOperation or IDynamicMemberReferenceOperation,
    };

    public IEnumerable<Step> StepsOf(IOperation operation) => operation switch
    {
        _ when operation.AwaitedTask() is { } task => WaitFor(task),
        IInvocationOperation call => Call(call),
        IAnonymousFunctionOperation => [EscapeTo(flow.Reach(operation.Descendants().Select(Operations.Target).OfType<ISymbol>()))],
        IParameterReferenceOperation when frame.RuleParameter(operation.Target()) is { } parameter =>
            IsFollowed(operation) ? [] : [new Escape([], [parameter])],
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } => Use(operation),
        IFieldReferenceOperation { Field.IsConst: false } field when IsOwn(field.Field, field.Instance) => Use(field),
        IPropertyReferenceOperation property
            when IsOwn(property.Property, property.Instance) && !property.Property.HasUserGetter() && !HasUserSetter(property.Property) =>
                Use(property),
        IMethodReferenceOperation or IPropertyReferenceOperation or IObjectCreationOperation => Unfollowed(operation),
        IInstanceReferenceOperation
        {
            Parent: not (IMemberReferenceOperation or IInvocationOperation
            or ILockOperation)
        } when operation.IsThis() => [EscapeToStrangers()],
        IDynamicInvocationOperation => [new Escape([.. Enumerable.Range(0, flow.Channels.Count)], [])],
        _ => [],
    };

    private bool HasUserSetter(IPropertySymbol property) => property.SetMethod is { } setter && flow.BodyOf(setter) is not null;

    private bool IsOwn(ISymbol member, IOperation? instance) =>
        member.IsStatic ? member.ContainingType.IsSame(flow.Bound.Symbol) : instance.IsThis();

    /// <summary>Whether all that happens to a parameter at this mention shows in other steps.</summary>
    private bool IsFollowed(IOperation parameter) => (parameter.Type.IsReply(), parameter.Parent) switch
    {
        (true, IInvocationOperation) => true,
        (true, IArgumentOperation { Parameter.RefKind: RefKind.None or RefKind.In, Parent: IInvocationOperation call }) =>
            Helper(call) is not null,
        (true, _) => false,
        _ => !parameter.Type!.ListItem().IsReply(),
    };

    private IEnumerable<Step> Call(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (flow.ChannelOf(method.Definition()) is int channel && IsOwn(method, call.Instance))
        {
            return flow.Channels[channel].Call switch
            {
                CallKind.GoesOn => [new Send(channel, call.Syntax.GetLocation())],
                var kind when kind == CallKind.Blocks || IsAwaited(call) => [new Wait(channel, call.Syntax.GetLocation())],
                _ => [new Escape([channel], [])],
            };
        }

        if (method.Name is "Return" or "Throw" && method.ContainingType.IsReply())
        {
            return call.Instance is IParameterReferenceOperation && frame.RuleParameter(call.Instance.Target()) is { } reply
                ? [new Answer(reply, call.Syntax.GetLocation())]
                : [];
        }

        return method switch
        {
            _ when method.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "DoesNotReturnAttribute") => [new Halt()],
            { MethodKind: MethodKind.DelegateInvoke } => [new Escape([.. flow.SentByDelegates], [])],
            { Name: "Sleep" } => [new Pause()],
            _ when LockingWords.Any(method.Name.Contains) => [new Acquire(), .. Unfollowed(call)],
            _ => Unfollowed(call),
        };
    }

    /// <summary>A task that was kept in a local is waited for here. Any other was dealt with at its call.</summary>
    private IEnumerable<Step> WaitFor(IOperation task)
    {
        if (Innermost(task) is ILocalReferenceOperation local
            && frame.Body.WritersOf(local.Local) is [IVariableInitializerOperation initializer]
            && Innermost(initializer.Value) is IInvocationOperation call
            && flow.ChannelOf(call.Target()!) is int channel
            && flow.Channels[channel].Call != CallKind.Blocks
            && call.Instance.IsThis())
        {
            yield return new Wait(channel, local.Syntax.GetLocation());
        }

        yield return new Pause();

        static IOperation Innermost(IOperation task) => task.InnerTask() is { } inner ? Innermost(inner) : task;
    }

    private IEnumerable<Step> Unfollowed(IOperation operation)
    {
        if (operation.Target() is not { } member)
        {
            yield break;
        }

        if (EscapeTo(flow.Reach(member)) is ({ Channels.Count: > 0 } or { Parameters.Count: > 0 }) and var escape)
        {
            yield return escape;
        }

        IOperation? instance = (operation as IInvocationOperation)?.Instance ?? (operation as IMemberReferenceOperation)?.Instance;
        if (instance.IsThis()
            && (member.IsOverridable()
                || (member is IMethodSymbol && flow.ChannelOf(member) is null && flow.BodyOf(member) is null or { HasErrors: true })))
        {
            yield return EscapeToStrangers();
        }
    }

    private Escape EscapeTo(HashSet<ISymbol> reach) =>
        new([.. flow.ChannelsIn(reach)], [.. reach.Select(frame.RuleParameter).OfType<IParameterSymbol>()]);

    /// <summary>Unknown code gets hold of this object.</summary>
    private Escape EscapeToStrangers() =>
        new(
            [.. Enumerable.Range(0, flow.Channels.Count).Where(channel =>
                !flow.IsPrivate(channel) || flow.SentByMethods.Contains(channel))],
            []);

    private IEnumerable<Step> Use(IOperation reference)
    {
        ISymbol field = reference.Target()!;
        IOperation? writer = reference.Writer();
        if (writer is ISimpleAssignmentOperation { Value.ConstantValue.HasValue: true })
        {
            yield return new SetFlag();
        }

        // Passing by reference is how Interlocked and Volatile work.
        bool isSafe = reference.Parent is IArgumentOperation { Parameter.RefKind: not (RefKind.None or RefKind.Out) }
            || (field is IFieldSymbol { IsVolatile: true } && writer is null or ISimpleAssignmentOperation)
            || field.GetAttributes().Any(attribute => attribute.AttributeClass.Is("System", "ThreadStaticAttribute"));
        if (!isSafe)
        {
            yield return new Access(
                field,
                Writes: writer is not null || MutableTypes.IsChangedThrough(reference),
                frame.IsLocked(reference),
                reference.Syntax.GetLocation());
        }
    }
}
