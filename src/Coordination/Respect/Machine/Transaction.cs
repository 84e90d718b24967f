using JoinGen.Coordination.Respect.Storage;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>One run of a reaction. If it fails, or goes back to a choice, all that it has done since is undone.</summary>
internal sealed class Transaction(Centre centre, Event cause, IChooser chooser, long now) : Solver(centre.Helpers)
{
    // Each event comes with the reactions in force when it happened.
    private readonly List<(Event Event, Term[] Reactions)> events = [];

    protected override object Savepoint => new State(centre.Space.Mark, events.Count, centre.Reactions);

    /// <summary>Returns whether the reaction succeeded. Only then are its events seen, and do its links leave.</summary>
    public bool Run(Term goals)
    {
        object start = Savepoint;
        bool succeeds = false;
        try
        {
            succeeds = Solve(goals) == Verdict.Holds;
        }
        catch (EvaluationException exception)
        {
            centre.World.Warn($"A reaction of {centre.Name} to {cause.Operation.Canonical()} was undone: {exception.Message}.");
            if (exception.IsLimit)
            {
                centre.World.NoteLimit();
            }
        }

        if (!succeeds)
        {
            Restore(start);
        }

        foreach ((Event happened, Term[] reactions) in events)
        {
            centre.Trigger(happened, reactions);
            if (!happened.Cause.Target.Equals(centre.Name))
            {
                centre.World.Send(happened.Cause.Target, happened);
            }
        }

        return succeeds;
    }

    protected override Verdict Operate(Term? target, Term operation)
    {
        if (target is not null && !target.Equals(centre.Name))
        {
            // A link is a request whatever caused it: its response comes when it has been served.
            Note(
                operation,
                centre.World.Knows(target) ? target : throw new EvaluationException($"There is no centre {target}"),
                Phase.Request);
            return Verdict.Holds;
        }

        if (centre.Perform(operation, chooser) is not { } done)
        {
            return Verdict.Fails;
        }

        Note(done, centre.Name, cause.Phase == Phase.Request ? Phase.Request : Phase.Success);
        return Bindings.Unify(operation, done) ? Verdict.Holds : Verdict.Fails;
    }

    protected override Term Observe(string observation) => cause.Observe(observation).Renamed();

    protected override void Restore(object? savepoint)
    {
        var state = (State)savepoint!;
        centre.Space.Undo(state.Tuples);
        events.RemoveRange(state.Events, events.Count - state.Events);
        centre.Reactions = state.Reactions;
    }

    private void Note(Term operation, Term target, Phase phase) =>
        events.Add((new Event(new Cause(operation.Canonical(), centre.Name, IsFromAgent: false, target, now), cause.Start, phase),
            centre.Reactions));

    private sealed record State(int Tuples, int Events, Term[] Reactions);
}
