using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>
/// Runs an agent's goals up to its next operation. An operation cannot be taken back, so one that succeeds drops the agent's
/// choices, and one that fails goes back to them.
/// </summary>
internal sealed class AgentSolver(AgentDeclaration agent, IWorld world) : Solver(agent.Home.Helpers)
{
    public static readonly Term CutShort = "cut_short";

    private Term? target;
    private Term? request;

    /// <summary>
    /// Returns <c>next(Centre, Operation, OnSuccess, OnFailure)</c>, <see cref="CutShort"/>, or null if the agent has ended.
    /// </summary>
    public Term? Advance(Term goals)
    {
        try
        {
            if (Solve(goals.Renamed()) != Verdict.Suspends)
            {
                return null;
            }
        }
        catch (EvaluationException exception)
        {
            world.Warn($"The agent {agent.Name} stopped: {exception.Message}.");
            if (exception.IsLimit)
            {
                world.NoteLimit();
                return CutShort;
            }

            return null;
        }

        Term onSuccess = RestAsTerm();
        List<Term> alternatives = [];
        while (Vocabulary.PrimitiveOf(request!) is not ("out" or "in" or "rd" or "no") && Backtrack())
        {
            alternatives.Add(RestAsTerm());
        }

        return Term.Of(
            "next",
            target!,
            request!,
            onSuccess,
            Enumerable.Reverse(alternatives).Aggregate(
                (Term)"fail",
                (rest, alternative) => Term.Of(";", Term.Of("call", alternative), rest))).Canonical();
    }

    protected override Verdict Operate(Term? centre, Term operation)
    {
        target = centre ?? agent.Home.Name;
        request = operation;
        return world.Knows(target) ? Verdict.Suspends : throw new EvaluationException($"There is no centre {target}");
    }

    protected override Term Observe(string observation) => throw new EvaluationException("Only a reaction has an event to observe");
}
