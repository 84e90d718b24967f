using JoinGen.Testing.Running;

namespace JoinGen.Testing.Objects;

/// <summary>Cancelling is no operation of ours, yet a call with a token races with it. This finds the steps on both sides.</summary>
internal sealed class TokenWatch(Run run) : IDisposable
{
    private readonly Dictionary<CancellationToken, CancellationTokenRegistration> watched = [];

    /// <summary>Whether steps may have been given touches after they had ended.</summary>
    public bool ChangesThePast => run.Options.AssumeNoSharedVariables && watched.Count > 0;

    /// <summary>Comes before the step that uses a token.</summary>
    public void Watch(CancellationToken token)
    {
        if (!token.CanBeCanceled || !run.HasTurn || watched.ContainsKey(token))
        {
            return;
        }

        bool isTooLate = token.IsCancellationRequested;
        watched[token] = isTooLate ? default : token.UnsafeRegister(static watch => ((TokenWatch)watch!).OnCancelled(), this);
        if (run.Options.AssumeNoSharedVariables)
        {
            // If it is cancelled already, any step may have done that.
            TouchAll(isTooLate ? run.Steps : [run.Step]);
        }
    }

    /// <summary>Notes that the running code depends on a token. By default, only unknown code can cancel one.</summary>
    public void Use(CancellationToken token)
    {
        if (!token.CanBeCanceled || !run.HasTurn)
        {
            return;
        }

        run.Step.Touch(run.Options.AssumeNoSharedVariables ? Touch.Tokens : Touch.Signals);
        run.Actor.UsesTokens |= run.Options.AssumeNoSharedVariables;
    }

    public void Dispose()
    {
        foreach (CancellationTokenRegistration registration in watched.Values)
        {
            registration.Unregister();
        }
    }

    private static void TouchAll(IEnumerable<Step> steps)
    {
        foreach (Step step in steps)
        {
            step.Touch(Touch.Tokens);
        }
    }

    private void OnCancelled()
    {
        if (!run.HasTurn)
        {
            run.Verdict.Escape("A token was cancelled from outside the scenario's own tasks.");
        }
        else if (run.Options.AssumeNoSharedVariables)
        {
            // The token's flag was set some steps ago, if callbacks that withdraw callers have run before this one.
            TouchAll(run.Steps.Where(step => step.Strand == run.Turns.Running.Id));
        }
    }
}
