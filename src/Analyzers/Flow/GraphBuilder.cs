using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>Joins Roslyn's control-flow graphs of a rule and its helpers into one graph of steps.</summary>
internal sealed class GraphBuilder
{
    /// <summary>The budget: a rule with more nodes than this, its helpers included, is not checked.</summary>
    private const int MostNodes = 2000;

    private readonly ClassFlow flow;
    private readonly List<Node> nodes = [];
    private readonly Dictionary<Place, Node> entries = [];
    private readonly Queue<Place> pending = [];

    private GraphBuilder(ClassFlow flow) => this.flow = flow;

    public static RuleGraph? Build(ClassFlow flow, IMethodSymbol rule) =>
        !rule.IsOverridable() && flow.BodyOf(rule) is { HasErrors: false, Graph: { } graph } body
            ? new GraphBuilder(flow).Build(body, graph)
            : null;

    /// <summary>Operands before the operation that uses them, as they run.</summary>
    private static Stack<IOperation> InOrder(BasicBlock block)
    {
        var order = new Stack<IOperation>();
        var open = new Stack<IOperation>(block.BranchValue is { } value ? block.Operations.Add(value) : block.Operations);
        while (open.Count > 0)
        {
            IOperation operation = open.Pop();
            order.Push(operation);
            foreach (IOperation operand in operation.ChildOperations)
            {
                open.Push(operand);
            }
        }

        return order;
    }

    private static IEnumerable<ControlFlowRegion> Regions(BasicBlock block)
    {
        for (ControlFlowRegion? region = block.EnclosingRegion; region is not null; region = region.EnclosingRegion)
        {
            yield return region;
        }
    }

    private RuleGraph? Build(Body body, ControlFlowGraph graph)
    {
        Node end = NewNode();
        Node start = Enter(new Frame((IMethodSymbol)body.Owner, body, graph, end), 0, null);
        while (pending.Count > 0 && nodes.Count <= MostNodes)
        {
            flow.CancellationToken.ThrowIfCancellationRequested();
            Fill(pending.Dequeue());
        }

        return nodes.Count <= MostNodes ? new RuleGraph(nodes, start, end) : null;
    }

    private Node NewNode()
    {
        nodes.Add(new Node(nodes.Count));
        return nodes[^1];
    }

    private Node Enter(Frame frame, int block, Resumption? resumption)
    {
        var place = new Place(frame, frame.Graph.Blocks[block], resumption);
        if (!entries.TryGetValue(place, out Node? entry))
        {
            entries[place] = entry = NewNode();
            pending.Enqueue(place);
        }

        return entry;
    }

    private void Fill(Place place)
    {
        (Frame frame, BasicBlock block, _) = place;
        Node node = entries[place];
        List<Node> handlers = Handlers(place);
        var reader = new StepReader(flow, frame);
        foreach (IOperation lowered in InOrder(block))
        {
            IOperation? operation = frame.Body.Original(lowered);
            if (operation is IInvocationOperation call && reader.Helper(call) is var (body, graph))
            {
                var callee = new Frame((IMethodSymbol)call.Target()!, body, graph, NewNode())
                {
                    Caller = (frame, call),
                    Handlers = handlers,
                    IsAwaited = reader.IsAwaited(call),
                };
                node.Next = Enter(callee, 0, null);
                node = callee.Exit;
                continue;
            }

            foreach (Step step in operation is null ? [] : reader.StepsOf(operation))
            {
                if (step is Halt)
                {
                    node.Handlers = handlers;
                    return;
                }

                node.Step = step;
                node = node.Next = NewNode();
            }

            if (handlers.Count > 0 && reader.MayThrow(operation ?? lowered))
            {
                node.Handlers = handlers;
                node = node.Next = NewNode();
            }
        }

        Branch(node, place, handlers);
    }

    private void Branch(Node node, Place place, List<Node> handlers)
    {
        BasicBlock block = place.Block;
        if (block.FallThroughSuccessor is not { } onward)
        {
            node.Next = place.Frame.Exit;
        }
        else if (block is not { ConditionalSuccessor: { } jump, BranchValue: { } test })
        {
            node.Next = Follow(onward, place, handlers);
        }
        else
        {
            (ControlFlowBranch whenTrue, ControlFlowBranch whenFalse) = block.ConditionKind == ControlFlowConditionKind.WhenTrue
                ? (jump, onward)
                : (onward, jump);
            node.Next = Follow(test.ConstantValue.Value is false ? whenFalse : whenTrue, place, handlers);
            if (test.ConstantValue.Value is not bool)
            {
                node.Otherwise = Follow(whenFalse, place, handlers);
                node.Condition = new(() => ConditionReader.Read(flow, place.Frame, test));
            }
        }
    }

    private Node Follow(ControlFlowBranch branch, Place place, List<Node> handlers)
    {
        if (branch.Destination is { } destination)
        {
            return Through(
                place.Frame,
                branch.FinallyRegions.Select(region => (region, place.Resumption)),
                Enter(place.Frame, destination.Ordinal, place.Resumption));
        }

        bool endsFinally = branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling
            && Regions(place.Block).First(region =>
                region.Kind is ControlFlowRegionKind.Finally or ControlFlowRegionKind.Filter).Kind == ControlFlowRegionKind.Finally;
        if (endsFinally)
        {
            return place.Resumption!.Next;
        }

        Node thrown = NewNode();
        thrown.Handlers = branch.Semantics is ControlFlowBranchSemantics.Throw or ControlFlowBranchSemantics.Rethrow ? handlers : [];
        return thrown;
    }

    /// <summary>The way to a node through some <c>finally</c> blocks, innermost first.</summary>
    private Node Through(Frame frame, IEnumerable<(ControlFlowRegion Region, Resumption? Outer)> finallies, Node target) =>
        finallies
            .Reverse()
            .Aggregate(target, (next, block) => Enter(frame, block.Region.FirstBlockOrdinal, new Resumption(next, block.Outer)));

    private List<Node> Handlers(Place place)
    {
        (Frame frame, BasicBlock block, Resumption? resumption) = place;
        List<Node> handlers = [];
        List<(ControlFlowRegion, Resumption?)> finallies = [];
        foreach (ControlFlowRegion region in Regions(block))
        {
            if (region.Kind == ControlFlowRegionKind.Finally)
            {
                resumption = resumption!.Outer;
            }

            foreach (ControlFlowRegion handler in region.Kind == ControlFlowRegionKind.Try
                ? region.EnclosingRegion!.NestedRegions.Skip(1)
                : [])
            {
                if (handler.Kind == ControlFlowRegionKind.Finally)
                {
                    finallies.Add((handler, resumption));
                    continue;
                }

                handlers.Add(Through(frame, finallies, Enter(frame, handler.FirstBlockOrdinal, resumption)));
                if (handler.Kind == ControlFlowRegionKind.Catch && Operations.CatchesAll(handler.ExceptionType))
                {
                    return handlers;
                }
            }
        }

        handlers.AddRange(frame.Handlers.Select(handler => Through(frame, finallies, handler)));
        return handlers;
    }

    /// <summary>Where the <c>finally</c> block that is running goes on, and the same for the one around it.</summary>
    private sealed record Resumption(Node Next, Resumption? Outer);

    private sealed record Place(Frame Frame, BasicBlock Block, Resumption? Resumption);
}
