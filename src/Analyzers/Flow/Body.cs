using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>The code of a method, an accessor, an initializer or a local function, with a summary that ignores its order.</summary>
internal sealed class Body
{
    private readonly IOperation root;
    private readonly Dictionary<ISymbol, List<IOperation>> writers = new(SymbolEqualityComparer.Default);
    private Dictionary<(SyntaxNode, OperationKind, bool), IOperation>? originals;
    private ControlFlowGraph? graph;

    private Body(ISymbol owner, IOperation root)
    {
        Owner = owner.Definition();
        this.root = root;
        Operations = [.. root.DescendantsAndSelf()];
        foreach (IOperation operation in Operations)
        {
            Summarize(operation);
        }
    }

    public ISymbol Owner { get; }

    /// <summary>In the order in which they are written.</summary>
    public IReadOnlyList<IOperation> Operations { get; }

    public SemanticModel? Model => root.SemanticModel;

    /// <summary>All that it calls or names, in its lambdas too.</summary>
    public HashSet<ISymbol> Mentions { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>What its lambdas and method groups call or name, which can run at any time.</summary>
    public HashSet<ISymbol> Deferred { get; } = new(SymbolEqualityComparer.Default);

    public bool HasErrors { get; private set; }

    public bool Constructs => Owner is not IMethodSymbol
        or IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } or IMethodSymbol { IsInitOnly: true };

    /// <summary>Null for anything but a method.</summary>
    public ControlFlowGraph? Graph => graph ??= root is IMethodBodyOperation method ? ControlFlowGraph.Create(method) : null;

    private List<ILocalFunctionOperation> LocalFunctions { get; } = [];

    /// <summary>All the code that the user wrote in a class and in the types nested in it.</summary>
    public static IEnumerable<Body> AllIn(BoundClass bound, CancellationToken cancellationToken)
    {
        foreach (SyntaxReference part in bound.Symbol.DeclaringSyntaxReferences.Where(part => !GeneratedFiles.Contains(part.SyntaxTree)))
        {
            SemanticModel model = bound.Types.Compilation.GetSemanticModel(part.SyntaxTree);
            foreach (SyntaxNode code in part
                .GetSyntax(cancellationToken)
                .DescendantNodes(node => !IsCode(node) && node is not (AttributeListSyntax or BaseParameterListSyntax))
                .Where(IsCode))
            {
                ISymbol? declared = model.GetDeclaredSymbol(
                    code is EqualsValueClauseSyntax or ArrowExpressionClauseSyntax ? code.Parent! : code,
                    cancellationToken);
                if ((code is ArrowExpressionClauseSyntax ? (declared as IPropertySymbol)?.GetMethod : declared) is { } owner
                    && model.GetOperation(code, cancellationToken) is { } root)
                {
                    var body = new Body(owner, root);
                    foreach (Body each in body.LocalFunctions.Select(function => new Body(function.Symbol, function)).Prepend(body))
                    {
                        yield return each;
                    }
                }
            }
        }

        static bool IsCode(SyntaxNode node) =>
            node is BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or EqualsValueClauseSyntax or ArrowExpressionClauseSyntax;
    }

    /// <summary>The declarations, assignments, increments and calls that give a variable or a member its values.</summary>
    public IReadOnlyList<IOperation> WritersOf(ISymbol symbol) => writers.TryGetValue(symbol, out List<IOperation>? found) ? found : [];

    /// <summary>The operation as it was written, whose parents and operands the control-flow graph has not rewritten.</summary>
    public IOperation? Original(IOperation lowered)
    {
        if (originals is null)
        {
            originals = [];
            foreach (IOperation operation in root.Descendants())
            {
                originals[(operation.Syntax, operation.Kind, operation.IsImplicit)] = operation;
            }
        }

        OperationKind kind = lowered is IFlowAnonymousFunctionOperation ? OperationKind.AnonymousFunction : lowered.Kind;
        return originals.TryGetValue((lowered.Syntax, kind, lowered.IsImplicit), out IOperation? original) ? original : null;
    }

    private void Summarize(IOperation operation)
    {
        switch (operation)
        {
            case IInvalidOperation:
                HasErrors = true;
                break;
            case ILocalFunctionOperation function when function != root:
                LocalFunctions.Add(function);
                break;
            case IAnonymousFunctionOperation or IMethodReferenceOperation:
                Deferred.UnionWith(operation.DescendantsAndSelf().Select(part => part.Target()).OfType<ISymbol>());
                break;
            case IVariableDeclaratorOperation { Initializer: { } initializer } declarator:
                AddWriter(declarator.Symbol, initializer);
                break;
            case IFieldInitializerOperation or IPropertyInitializerOperation:
                AddWriter(Owner, operation);
                break;
            case IPatternOperation
                when ((operation as IDeclarationPatternOperation)?.DeclaredSymbol
                    ?? (operation as IRecursivePatternOperation)?.DeclaredSymbol) is { } declared:
                AddWriter(declared, operation.Ancestors().Select(TestedValue).FirstOrDefault(value => value is not null) ?? operation);
                break;
        }

        if (operation.Target() is { } target)
        {
            Mentions.Add(target);
            if (operation.Writer() is { } writer)
            {
                AddWriter(target, writer);
            }
        }
    }

    private static IOperation? TestedValue(IOperation test) =>
        (test as IIsPatternOperation)?.Value ?? (test as ISwitchOperation)?.Value ?? (test as ISwitchExpressionOperation)?.Value;

    private void AddWriter(ISymbol symbol, IOperation writer)
    {
        if (!writers.TryGetValue(symbol, out List<IOperation>? known))
        {
            writers[symbol] = known = [];
        }

        known.Add(writer);
    }
}
