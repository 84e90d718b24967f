namespace JoinGen.Analyzers.Spaces;

/// <summary>
/// The usefulness check of a compiler's <c>switch</c>, for formulas: it splits the values on the first test that still
/// matters, and drops each half that is empty or already decided.
/// </summary>
internal sealed class Solver(Space space, Realism realism, Budget budget)
{
    /// <summary>How many tests one chain of assumptions may hold, which bounds the stack.</summary>
    private const int MaxDepth = 1000;

    private readonly Inhabitants inhabitants = new(space.Types, realism, budget);
    private readonly List<Test> assumed = [];
    private int floor;
    private int steps;

    private bool IsExhausted => budget.Left < floor || assumed.Count > MaxDepth;

    /// <summary>True only with a proof that no values satisfy the formula.</summary>
    public bool IsImpossible(Formula formula)
    {
        floor = Math.Max(0, budget.Left - Budget.ForQuestion);
        return !Explore(formula, () => Assignments.Find(assumed, inhabitants) is not null) && !IsExhausted;
    }

    /// <summary>Values that are sure to satisfy the formula, and that the caller accepts.</summary>
    public Example? FindExample(Formula formula, Func<Example, bool>? accept = null)
    {
        floor = Math.Max(0, budget.Left - Budget.ForQuestion);
        Example? example = null;
        Explore(formula, () =>
        {
            Example? found = Assignments.Find(assumed, inhabitants) is { } values
                ? Example.From(values, assumed, inhabitants, space.Types)
                : null;
            example = found is not null && accept?.Invoke(found) != false ? found : null;
            return example is not null;
        });
        return example;
    }

    /// <summary>Returns true to stop: a solution was accepted, or the budget is gone.</summary>
    private bool Explore(Formula formula, Func<bool> isSolution)
    {
        (Test Test, bool Wanted)? next = null;
        steps = 0;
        bool? answer = Evaluate(formula, wanted: true, ref next);
        if (!budget.TrySpend(steps) || IsExhausted)
        {
            return true;
        }

        return answer is null
            ? Assume(next!.Value.Test, next.Value.Wanted, formula, isSolution)
                || Assume(next.Value.Test, !next.Value.Wanted, formula, isSolution)
            : answer.Value && isSolution();
    }

    private bool Assume(Test test, bool answer, Formula formula, Func<bool> isSolution)
    {
        Value value = test.Value;
        Scalar? known = value.Known;
        bool isOfOneValue = test is not (EqualityTest or OpaqueTest);
        test.Assumed = answer;
        assumed.Add(test);
        if (isOfOneValue)
        {
            value.Facts.Add(test);
            value.Known = answer && test is ConstantTest { Relation: "==" } equal ? equal.Constant : known;
        }

        bool stops = (!isOfOneValue || inhabitants.Exists(value)) && Explore(formula, isSolution);
        if (isOfOneValue)
        {
            value.Facts.RemoveAt(value.Facts.Count - 1);
        }

        assumed.RemoveAt(assumed.Count - 1);
        test.Assumed = null;
        value.Known = known;
        return stops;
    }

    /// <summary>
    /// The formula's value under the assumptions. If it is open, <paramref name="next"/> is the first test that it depends on.
    /// </summary>
    private bool? Evaluate(Formula formula, bool wanted, ref (Test Test, bool Wanted)? next)
    {
        steps++;
        switch (formula)
        {
            case Negation negation:
                return !Evaluate(negation.Operand, !wanted, ref next);
            case AllOf all:
                (Test, bool)? first = null;
                foreach (Formula part in all.Parts)
                {
                    (Test, bool)? open = null;
                    if (Evaluate(part, wanted, ref open) == false)
                    {
                        return false;
                    }

                    first ??= open;
                }

                next = first;
                return first is null ? true : null;
            default:
                var test = (Test)formula;
                bool? answer = test.Assumed
                    ?? (test.Value.Known is { } known && test is not TypeTest ? inhabitants.Answer(known, test) : null);
                next = answer is null ? (test, wanted) : null;
                return answer;
        }
    }
}
