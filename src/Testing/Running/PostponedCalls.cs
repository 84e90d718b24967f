using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Running;

/// <summary>
/// Spares a strand its thread. Its channel calls are made later, each as a step on whichever thread has the turn.
/// Code that awaits a call goes on when it has been made. Code runs ahead of a one-way call only if it cannot tell.
/// </summary>
/// <remarks>
/// The steps are the same as when the strand stops before each call. A call that throws is the exception, since its caller
/// has gone on. The search therefore repeats each failing run without postponing.
/// </remarks>
internal sealed class PostponedCalls(Run run, bool isAllowed)
{
    /// <summary>Such code might go on before a call that it should await, or run the code of another task.</summary>
    private const Effect NeedsThread = Effect.Unknown | Effect.Unseen | Effect.Blocks | Effect.KeepsTasks;

    /// <summary>Past this, a strand waits for its calls. An endless loop of calls would otherwise never come to its first step.</summary>
    private const int MostCallsAhead = 64;

    /// <summary>Set from the start of a postponed call's step until the call announces itself.</summary>
    private bool isStepBegun;

    /// <summary>Whether the run has postponed any call.</summary>
    public bool WereMade { get; private set; }

    /// <summary>Whether the next call of the running strand may be postponed.</summary>
    public bool AreAccepted => isAllowed
        && run.HasTurn
        && run.Turns.Running is { IsInPostponedCall: false, MayRunAhead: true, Postponed: null or { Count: < MostCallsAhead } };

    public static bool MayRunAhead(CodeEffect code) => !code.Has(NeedsThread);

    public static bool MustSendAtOnce(CodeEffect code) => code.Has(Effect.SharesAfterSending) && code.Has(Effect.Reads | Effect.Writes);

    public void Add(Action call, Action? continuation)
    {
        WereMade = true;
        Strand strand = run.Turns.Running;
        strand.Postponed ??= [];
        strand.Postponed.Enqueue(new PostponedCall(call, continuation, ExecutionContext.Capture()!));
    }

    /// <summary>Puts the end of a task after the calls that it has left. Returns false if there are none.</summary>
    public bool TryEndLater(Action ending)
    {
        Strand strand = run.Turns.Running;
        strand.Ending = strand.HasPostponedCalls ? ending : null;
        return strand.HasPostponedCalls;
    }

    /// <summary>Returns true if the operation that announces itself is a postponed call, and so needs no further step.</summary>
    public bool TryUseBegunStep()
    {
        bool wasBegun = isStepBegun;
        isStepBegun = false;
        return wasBegun;
    }

    /// <summary>
    /// Makes the running strand's postponed calls on its own thread, since it is about to do something that comes after them.
    /// </summary>
    public void CatchUp()
    {
        while (WereMade && run.HasTurn && run.Turns.Running is { IsInPostponedCall: false, HasPostponedCalls: true } strand)
        {
            run.Pause(ways: 1);
            MakeNext(strand);
        }
    }

    /// <summary>Makes a strand's oldest postponed call, in the step that has just begun.</summary>
    public void MakeNext(Strand strand)
    {
        PostponedCall next = strand.Postponed!.Dequeue();
        if (!TryMake(strand, next))
        {
            run.Verdict.Problem ??= Problem.DoesNotRepeat;
            return;
        }

        next.Continuation?.Invoke();
        if (!strand.HasPostponedCalls && strand.Ending is { } ending)
        {
            strand.Ending = null;
            ending();
        }
    }

    private bool TryMake(Strand strand, PostponedCall next)
    {
        isStepBegun = true;
        strand.IsInPostponedCall = true;
        try
        {
            ExecutionContext.Restore(next.Context);
            next.Call();
            return true;
        }
        catch (Exception exception) when (exception is not RunEndedException)
        {
            isStepBegun = false;
            return false;
        }
        finally
        {
            strand.IsInPostponedCall = false;
        }
    }
}

/// <summary>A channel call that is still to be made, and the code that awaits it.</summary>
internal readonly record struct PostponedCall(Action Call, Action? Continuation, ExecutionContext Context);
