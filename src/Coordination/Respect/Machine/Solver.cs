using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>
/// Proves goals as Prolog does, with its stacks on the heap. What an operation means is left to a reaction or to an agent.
/// </summary>
internal abstract class Solver(Clauses helpers)
{
    public const int MaxSteps = 100_000;

    // No script can write these names without meaning to.
    private const string CutTo = "$cut";
    private const string FromClause = "$clause";

    private readonly Stack<Choice> choices = new();

    protected enum Verdict
    {
        Fails,
        Holds,

        /// <summary>The solver stops here, with the rest of its goals still to do.</summary>
        Suspends,
    }

    protected Bindings Bindings { get; } = new();

    /// <summary>The goals that are left.</summary>
    protected Goals? Rest { get; private set; }

    /// <summary>What backtracking must be able to return to, besides the bindings.</summary>
    protected virtual object? Savepoint => null;

    /// <exception cref="EvaluationException">A goal has no meaning, or there are too many steps.</exception>
    protected Verdict Solve(Term goals)
    {
        Rest = new Goals(goals, 0, null);
        for (int steps = 0; Rest is { } first; steps++)
        {
            Rest = first.Next;
            Verdict verdict = steps < MaxSteps
                ? Step(Bindings.Walk(first.Goal), first.Barrier)
                : throw new EvaluationException($"It was still running after {MaxSteps} steps", isLimit: true);
            if (verdict == Verdict.Suspends || (verdict == Verdict.Fails && !Backtrack()))
            {
                return verdict;
            }
        }

        return Verdict.Holds;
    }

    /// <summary>Goes back to the last choice. Returns false if there is none.</summary>
    protected bool Backtrack()
    {
        if (!choices.TryPop(out Choice? choice))
        {
            return false;
        }

        Bindings.Undo(choice.Mark);
        Restore(choice.Savepoint);
        Rest = choice.Alternative;
        return true;
    }

    /// <summary>The goals that are left as one term, for a solver that will have none of this one's choices to cut.</summary>
    protected Term RestAsTerm()
    {
        List<Term> goals = [];
        for (Goals? rest = Rest; rest is not null; rest = rest.Next)
        {
            goals.AddRange(rest.Goal.Is(CutTo, 1) ? [] : [rest.Goal]);
        }

        return goals.Count == 0 ? "true" : Bindings.Resolve(Enumerable.Reverse(goals).Aggregate((rest, goal) => Term.Of(",", goal, rest)));
    }

    /// <summary>Does an operation at the given centre, or with null, at the solver's own.</summary>
    protected abstract Verdict Operate(Term? centre, Term operation);

    protected abstract Term Observe(string observation);

    protected virtual void Restore(object? savepoint)
    {
    }

    private Verdict Step(Term goal, int barrier)
    {
        if (!goal.IsCallable)
        {
            throw new EvaluationException(goal.Kind == TermKind.Variable ? "A goal is a variable with no value" : $"{goal} is no goal");
        }

        if (goal.Is("?", 2) || (Vocabulary.PrimitiveOf(goal) is not null && helpers.For(goal) is null))
        {
            goal = Bindings.Resolve(goal);
            (Term? centre, Term operation) = goal.Is("?", 2) ? (goal[0], goal[1]) : (null, goal);
            return Vocabulary.PrimitiveOf(operation) is null || centre?.IsGround == false
                ? throw new EvaluationException($"{goal.Canonical()} needs the name of a centre and an operation")
                : Operate(centre, operation);
        }

        return Control(goal, barrier) || Test(goal) ? Verdict.Holds : Verdict.Fails;
    }

    /// <summary>Rearranges the goals and the choices. Returns false if the goal is not of that kind.</summary>
    private bool Control(Term goal, int barrier)
    {
        switch (goal.Name, goal.Arity)
        {
            case (",", 2):
                Rest = new Goals(goal[0], barrier, new Goals(goal[1], barrier, Rest));
                return true;
            case (";", 2) when Bindings.Walk(goal[0]) is var left && left.Is("->", 2):
                IfThenElse(left[0], left[1], goal[1], barrier);
                return true;
            case (";", 2):
                Offer(goal[1], barrier);
                Rest = new Goals(goal[0], barrier, Rest);
                return true;
            case ("->", 2):
                IfThenElse(goal[0], goal[1], "fail", barrier);
                return true;
            case ("\\+" or "not", 1):
                IfThenElse(goal[0], "fail", "true", barrier);
                return true;
            case ("call", 1):
                Rest = new Goals(goal[0], choices.Count, Rest);
                return true;
            case ("!", 0) or (CutTo, 1) when goal.Arity == 0 || goal[0].Kind == TermKind.Number:
                while (choices.Count > Math.Max(0, goal.Arity == 0 ? barrier : goal[0].NumberValue))
                {
                    choices.Pop();
                }

                return true;
            default:
                return false;
        }
    }

    private bool Test(Term goal) => (goal.Name, goal.Arity) switch
    {
        ("true", 0) => true,
        ("fail" or "false", 0) => false,
        ("=", 2) => Bindings.Unify(goal[0], goal[1]),
        ("\\=", 2) => !new Bindings().Unify(Bindings.Resolve(goal[0]), Bindings.Resolve(goal[1])),
        ("==" or "\\==", 2) => Bindings.Resolve(goal[0]).Equals(Bindings.Resolve(goal[1])) == (goal.Name == "=="),
        ("is", 2) => Bindings.Unify(goal[0], Arithmetic.Evaluate(Bindings.Resolve(goal[1]))),
        ("var" or "nonvar", 1) => Bindings.Walk(goal[0]).Kind == TermKind.Variable == (goal.Name == "var"),
        ("atom", 1) => Bindings.Walk(goal[0]).Kind == TermKind.Atom,
        ("integer", 1) => Bindings.Walk(goal[0]).Kind == TermKind.Number,
        ("number", 1) => Bindings.Walk(goal[0]).IsNumeric,
        ("compound", 1) => Bindings.Walk(goal[0]).Kind == TermKind.Compound,
        ("ground", 1) => Bindings.Resolve(goal[0]).IsGround,
        (FromClause, 2) when goal[1] is { Kind: TermKind.Number, NumberValue: >= 0 and < int.MaxValue } =>
            Call(goal[0], (int)goal[1].NumberValue),
        _ when Arithmetic.IsComparison(goal) => Arithmetic.Holds(Bindings.Resolve(goal)),
        _ when Vocabulary.IsObservation(goal) => Bindings.Unify(goal[0], Observe(goal.Name)),
        _ => Call(goal, 0),
    };

    private bool Call(Term goal, int number)
    {
        List<Term> clauses = helpers.For(goal) ?? throw new EvaluationException($"There is no helper {goal.Name}/{goal.Arity}");
        int barrier = choices.Count;
        if (number + 1 < clauses.Count)
        {
            Offer(Term.Of(FromClause, goal, number + 1), barrier);
        }

        Term clause = clauses[Math.Min(number, clauses.Count - 1)].Renamed();
        Rest = new Goals(clause[1], barrier, Rest);
        return Bindings.Unify(clause[0], goal);
    }

    private void IfThenElse(Term condition, Term then, Term otherwise, int barrier)
    {
        int before = choices.Count;
        Offer(otherwise, barrier);
        Rest = new Goals(condition, choices.Count, new Goals(Term.Of(CutTo, before), barrier, new Goals(then, barrier, Rest)));
    }

    private void Offer(Term alternative, int barrier) =>
        choices.Push(new Choice(new Goals(alternative, barrier, Rest), Bindings.Mark, Savepoint));

    /// <summary>A list of goals. A cut in one leaves as many choices as its barrier says.</summary>
    protected sealed class Goals(Term goal, int barrier, Goals? next)
    {
        public Term Goal => goal;

        public int Barrier => barrier;

        public Goals? Next => next;
    }

    private sealed class Choice(Goals alternative, int mark, object? savepoint)
    {
        public Goals Alternative => alternative;

        public int Mark => mark;

        public object? Savepoint => savepoint;
    }
}
