using JoinGen.Coordination;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus;

namespace JoinGen.Benchmarks;

/// <summary>
/// An event and its acknowledgement, with the tool in the process, alone and beside processes that wait at the same atom for other sources.
/// </summary>
public class BusEvents
{
    private const int Events = 10_000;

    private readonly BusTool alone = Start(idle: 0), crowded = Start(idle: 10_000);

    [Benchmark(OperationsPerInvoke = Events)]
    public int Alone() => RaiseAsync(alone, Events).Result;

    [Benchmark(OperationsPerInvoke = Events)]
    public int JoinsBesideIdleProcesses() => RaiseAsync(crowded, Events).Result;

    internal static BusScript Script(int idle) => BusScript.Parse($"""
        define P(N) = (rec-event(source(N), tick(T)) . snd-ack-event(source(N))) * delta
        toolbus({string.Join(',', Enumerable.Range(0, idle + 1).Select(number => $"P({number})"))})
        """);

    internal static async Task<int> RaiseAsync(BusTool tool, int events)
    {
        Term source = Term.Compound("source", 0);
        int acknowledged = 0;
        for (; acknowledged < events; acknowledged++)
        {
            await tool.RaiseAsync(source, Term.Compound("tick", acknowledged));
        }

        return acknowledged;
    }

    private static BusTool Start(int idle)
    {
        var bus = new Bus(Script(idle));
        var tool = new BusTool("source");
        bus.Attach(tool);
        _ = bus.RunAsync();
        return tool;
    }
}
