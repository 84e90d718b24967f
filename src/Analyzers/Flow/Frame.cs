using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>The rule's method, or one call of a helper or a local function on its behalf.</summary>
internal sealed class Frame(IMethodSymbol method, Body body, ControlFlowGraph graph, Node exit)
{
    private ILookup<CaptureId, IOperation>? captures;

    public IMethodSymbol Method => method;

    /// <summary>For a local function, the body of the method around it.</summary>
    public Body Body => body;

    public ControlFlowGraph Graph => graph;

    public Node Exit => exit;

    public (Frame Frame, IInvocationOperation Call)? Caller { get; init; }

    /// <summary>Where an exception that leaves it can be caught.</summary>
    public IReadOnlyList<Node> Handlers { get; init; } = [];

    /// <summary>Whether the rule waits for a task that this method returns.</summary>
    public bool IsAwaited { get; init; } = true;

    public IEnumerable<Frame> SelfAndCallers
    {
        get
        {
            for (Frame? frame = this; frame is not null; frame = frame.Caller?.Frame)
            {
                yield return frame;
            }
        }
    }

    /// <summary>The values of the graph's temporaries.</summary>
    public ILookup<CaptureId, IOperation> Captures =>
        captures ??= graph.Blocks
            .SelectMany(block => block.Operations)
            .OfType<IFlowCaptureOperation>()
            .ToLookup(capture => capture.Id, capture => capture.Value);

    public bool IsLocked(IOperation operation) =>
        operation.Ancestors().Any(parent => parent is ILockOperation) || (Caller is var (frame, call) && frame.IsLocked(call));

    /// <summary>What was passed for a parameter of a helper. Null for a parameter of anything else.</summary>
    public (Frame Frame, IOperation Value)? ArgumentFor(IParameterSymbol parameter) =>
        OwnerOf(parameter)?.Caller is var (frame, call)
            && call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == parameter.Ordinal) is { } passed
            ? (frame, passed.Value)
            : null;

    /// <summary>The parameter of the rule that a symbol is, or was passed unchanged.</summary>
    public IParameterSymbol? RuleParameter(ISymbol? symbol) =>
        symbol is not IParameterSymbol parameter || OwnerOf(parameter) is not { } owner ? null
        : owner.Caller is null ? parameter
        : ArgumentFor(parameter) is (var frame, IParameterReferenceOperation value) ? frame.RuleParameter(value.Target())
        : null;

    private Frame? OwnerOf(IParameterSymbol parameter) =>
        SelfAndCallers.FirstOrDefault(frame => frame.Method.IsSame(parameter.ContainingSymbol));
}
