using System.Diagnostics;
using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.BuiltIns;
using JoinGen.Coordination.Akl.Code;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>What a run has beside its store: its procedures, its counts and limits, and its standard ports.</summary>
internal sealed class Surroundings(ProcedureTable procedures, string folder, AklOptions options, CancellationToken cancellationToken)
{
    private readonly long memoryAtStart = GC.GetTotalMemory(forceFullCollection: false);
    private readonly long started = Stopwatch.GetTimestamp();
    private long uncountedSteps;

    public long Steps { get; private set; }

    /// <summary>How long a box runs its goals depth first. An endless producer must not use up a low limit of steps that way.</summary>
    public long DepthFirstSteps { get; } = Math.Min(1 << 20, options.MaxSteps / 256);

    public long Splits { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Null unless a seed asks for random choice.</summary>
    public Random? Random { get; } = options.GivenSeed is int seed ? new(seed) : null;

    public MetaCalls MetaCalls => field ??= new MetaCalls(procedures);

    public LoadedFiles LoadedFiles => field ??= new LoadedFiles(procedures, folder);

    public StandardPort Output => field ??= new OutputPort(options.Output);

    public StandardPort Error => field ??= new OutputPort(options.Error);

    public StandardPort Input => field ??= new InputPort(options.Input);

    /// <summary>What <c>statistics</c> last told for each of its keys.</summary>
    public Dictionary<string, long> LastStatistics { get; } = [];

    /// <summary>Counts a step, and now and then looks at the limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountStep()
    {
        if ((++Steps & 0xFFF) == 0)
        {
            CheckLimits();
        }
    }

    public void RenewStepLimit() => uncountedSteps = Steps;

    private void CheckLimits()
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (Steps - uncountedSteps > options.MaxSteps)
        {
            throw new AklException($"The run has passed its limit of {options.MaxSteps} steps.", isLimit: true);
        }

        if ((Steps & 0x3FFFF) == 0 && IsPastMemory(collects: false) && IsPastMemory(collects: true))
        {
            throw new AklException($"The run has passed its limit of {options.MaxBytes} bytes of memory.", isLimit: true);
        }

        bool IsPastMemory(bool collects) => GC.GetTotalMemory(collects) - memoryAtStart > options.MaxBytes;
    }
}
