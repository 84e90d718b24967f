using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>Small questions about operations.</summary>
internal static class Operations
{
    /// <summary>The one symbol that stands for all the constructions and parts of a member.</summary>
    public static ISymbol Definition(this ISymbol symbol) => symbol.OriginalDefinition switch
    {
        IMethodSymbol { PartialDefinitionPart: { } definition } => definition,
        IParameterSymbol { ContainingSymbol: IMethodSymbol { PartialDefinitionPart: { } definition } } parameter =>
            definition.Parameters[parameter.Ordinal],
        var original => original,
    };

    public static bool IsSame(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    /// <summary>The member or variable that an operation calls or names.</summary>
    public static ISymbol? Target(this IOperation operation) => (operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IMemberReferenceOperation member => member.Member,
        IParameterReferenceOperation parameter => parameter.Parameter,
        ILocalReferenceOperation local => (ISymbol)local.Local,
        _ => null,
    })?.Definition();

    public static bool IsThis(this IOperation? operation) =>
        operation is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    /// <summary>Whether it is inside a lambda or a local function, and so does not run where it is written.</summary>
    public static bool IsDeferred(this IOperation operation) =>
        operation.Ancestors().Any(parent => parent is IAnonymousFunctionOperation or ILocalFunctionOperation);

    /// <summary>Whether a <c>catch</c> of this type, or of none, takes every exception.</summary>
    public static bool CatchesAll(ITypeSymbol? caught) =>
        caught is null or { BaseType: null or { SpecialType: SpecialType.System_Object } };

    public static bool IsOverridable(this ISymbol symbol) =>
        (symbol.IsVirtual || symbol.IsAbstract || symbol.IsOverride) && !symbol.IsSealed && !symbol.ContainingType.IsSealed;

    public static IOperation WithoutConversions(this IOperation operation)
    {
        while (operation is IConversionOperation { OperatorMethod: null } conversion)
        {
            operation = conversion.Operand;
        }

        return operation;
    }

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (IOperation? parent = operation.Parent; parent is not null; parent = parent.Parent)
        {
            yield return parent;
        }
    }

    /// <summary>The assignment, increment or call that can change the variable which this operation names.</summary>
    public static IOperation? Writer(this IOperation reference)
    {
        while (reference.Parent is ITupleOperation or IDeclarationExpressionOperation)
        {
            reference = reference.Parent;
        }

        return reference.Parent switch
        {
            IAssignmentOperation assignment when assignment.Target == reference => assignment,
            IIncrementOrDecrementOperation increment => increment,
            IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => argument.Parent,
            _ => null,
        };
    }

    /// <summary>The task that this one only dresses up, as <c>ConfigureAwait</c> does.</summary>
    public static IOperation? InnerTask(this IOperation task) => task switch
    {
        IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter", Instance: var inner } => inner,
        IConversionOperation conversion => conversion.Operand,
        _ => null,
    };

    /// <summary>The task that this operation waits for, with no time limit.</summary>
    public static IOperation? AwaitedTask(this IOperation operation) => operation switch
    {
        IAwaitOperation wait => wait.Operation,
        IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait", Arguments: [], Instance: { } task } when IsTaskLike(task.Type) =>
            task,
        IPropertyReferenceOperation { Property.Name: "Result", Instance: { } task } when IsTaskLike(task.Type) => task,
        _ => null,
    };

    private static bool IsTaskLike(ITypeSymbol? type) =>
        type?.ContainingNamespace?.ToDisplayString() is "System.Threading.Tasks" or "System.Runtime.CompilerServices";
}
