using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>
/// Expands the accumulators of one clause. <c>goal-S</c> gets two more arguments: the value of <c>S</c> so far, and its next value.
/// <c>Message@S</c> sends, and <c>[A,B]-S</c> puts items on a list.
/// </summary>
internal sealed class Accumulators(TermReader reader)
{
    /// <summary>For each accumulator that has moved on, the variable that stands for it now.</summary>
    private Dictionary<Term, Term> current = [];

    public static bool AreIn(Term clause) => clause.Parts().Any(IsThreaded);

    public (Term Head, Term Statement) Expand(Term head, Term statement)
    {
        List<Term> names = [];
        for (; head.Is("-", 2) && IsThreaded(head); head = head[0])
        {
            names.Insert(0, head[1]);
        }

        Dictionary<Term, Term> results = [];
        foreach (Term name in names.Distinct())
        {
            results[name] = Term.Fresh();
            head = reader.Like(head, Extended(head, name, results[name]));
        }

        return (head, EndingWith(Thread(statement, [], depth: 0), results));
    }

    private static bool IsThreaded(Term goal) => (goal.Is("-", 2) || goal.Is("@", 2)) && goal[1].Kind == TermKind.Variable;

    private static Term Extended(Term goal, params Term[] more) => goal.IsCallable ? Term.Of(goal.Name, [.. goal.Items, .. more]) : goal;

    private static Term Append(Term statement, Term last) => Statements.OperatorOf(statement) is null
        ? Term.Of(",", statement, last)
        : Term.Of(statement.Name, [.. statement.Items.Take(statement.Arity - 1), Term.Of(",", statement[statement.Arity - 1], last)]);

    private Term ValueOf(Term variable) => current.TryGetValue(variable, out Term? now) ? now : variable;

    private Term Now(Term term) => reader.Like(term, term.Substitute(ValueOf));

    /// <summary>Makes a branch end by binding each result to the last value of its accumulator.</summary>
    private Term EndingWith(Term branch, Dictionary<Term, Term> results) =>
        results.Aggregate(branch, (whole, result) => Append(whole, Term.Of("=", result.Value, ValueOf(result.Key))));

    /// <param name="statement">What to expand.</param>
    /// <param name="names">The accumulators of a statement around it, as in <c>(a, b)-S</c>.</param>
    /// <param name="depth">How many statements are around it.</param>
    private Term Thread(Term statement, Term[] names, int depth)
    {
        Statements.CheckDepth(reader, statement, depth);
        Term Inner(Term part) => Thread(part, names, depth + 1);
        return statement switch
        {
            { Name: "-" } when IsThreaded(statement) => Thread(statement[0], [statement[1], .. names], depth + 1),
            { Name: "@", Arity: 2 } => Send(statement),
            { Name: ",", Arity: 2 } => Statements.Chain(",", [.. statement.Operands(",").Select(Inner)]),
            { Name: ";", Arity: 2 } => ThreadBranches(statement, Inner),
            { Name: ":", Arity: 2 } => Term.Of(":", statement[0], Inner(statement[1])),
            { Name: "\\+", Arity: 1 } => Term.Of("\\+", Apart(statement[0], Inner)),
            { Name: "bagof" or "unordered_bagof", Arity: 3 } =>
                Term.Of(statement.Name, Now(statement[0]), Apart(statement[1], Inner), Now(statement[2])),
            { Name: "\\", Arity: 2 } => Term.Of("\\", Now(statement[0]), Apart(statement[1], Inner)),
            { Name: "bagof" or "unordered_bagof" or "numberof", Arity: 2 } when names.Length == 0 =>
                Term.Of(statement.Name, Inner(statement[0]), Now(statement[1])),
            _ when Statements.OperatorOf(statement) is not null => Term.Of(statement.Name, [.. statement.Items.Select(Inner)]),
            _ => reader.Like(statement, names.Aggregate(Now(statement), Pass)),
        };
    }

    private Term Send(Term statement)
    {
        Term message = Now(statement[0]);
        return IsThreaded(statement) ? Pass(Term.Of("send", message), statement[1]) : Term.Of("send", message, Now(statement[1]));
    }

    private Term Pass(Term goal, Term name)
    {
        Term before = ValueOf(name);
        Term after = current[name] = Term.Fresh();
        return goal.AsList() is { } items ? Term.Of("=", before, Term.List(items, after)) : Extended(goal, before, after);
    }

    /// <summary>Expands a statement whose bindings stay inside it.</summary>
    private Term Apart(Term statement, Func<Term, Term> thread)
    {
        Dictionary<Term, Term> before = new(current);
        Term threaded = thread(statement);
        current = before;
        return threaded;
    }

    /// <summary>Each branch starts from the same values, and all end in the same variables.</summary>
    private Term ThreadBranches(Term choice, Func<Term, Term> thread)
    {
        Dictionary<Term, Term> before = current;
        List<(Term Branch, Dictionary<Term, Term> After)> branches = [];
        foreach (Term branch in Statements.Branches(choice))
        {
            current = new(before);
            branches.Add((thread(branch), current));
        }

        Dictionary<Term, Term> results = branches
            .SelectMany(branch => branch.After.Except(before))
            .Select(moved => moved.Key)
            .Distinct()
            .ToDictionary(name => name, _ => Term.Fresh());
        List<Term> ended = [];
        foreach ((Term branch, Dictionary<Term, Term> after) in branches)
        {
            current = after;
            ended.Add(EndingWith(branch, results));
        }

        current = before;
        results.ToList().ForEach(result => current[result.Key] = result.Value);
        return Statements.Chain(";", ended);
    }
}
