namespace JoinGen.Coordination.Akl;

/// <summary>Reads AKL and checks it. Hidden variables are renamed, and each choice or <c>bagof</c> inside a clause is lifted into a definition.</summary>
internal sealed class AklReader
{
    public static readonly Dialect Dialect = new Dialect()
        .With(1200, "xfx", ":-", ":=").With(1100, "xfy", ";").With(1050, "xfy", ":", "->", "|", "?", "??").With(1050, "fy", "->", "|", "?", "??").With(1000, "xfy", ",")
        .With(900, "fy", "\\+").With(700, "xfx", "=", "\\=", "==", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>").With(500, "xfy", "\\")
        .With(500, "yfx", "+", "-").With(400, "yfx", "*", "/", "//", "mod", "rem").With(200, "fy", "-", "+");

    private readonly TermReader reader;
    private readonly List<Term> calls = [];
    private Term clause = "";

    private AklReader(Script script, Dictionary<(string, int), Definition> known) => (reader, Definitions) = (new TermReader(script, Dialect), new(known));

    public Dictionary<(string Name, int Arity), Definition> Definitions { get; }

    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public static AklReader ReadProgram(Script script)
    {
        var program = new AklReader(script, []);
        while (!program.reader.IsAtEnd)
        {
            program.ReadClause();
        }

        program.CheckCalls();
        return program;
    }

    /// <summary>Reads a goal as one more definition, whose head has the variables that an answer shows.</summary>
    /// <exception cref="ScriptException">The goal has a mistake.</exception>
    public (AklReader Program, Term Head) WithQuery(Script script)
    {
        var query = new AklReader(script, Definitions);
        Term goal = query.Rename(query.clause = query.reader.ReadWhole(), [], 0);
        IEnumerable<Term> outsideBags = goal.Parts(part => !part.Is(Definition.Bag, 3)).SelectMany(part => part.Is(Definition.Bag, 3) ? part[2].Parts() : [part]);
        IEnumerable<Term> betweenBags = goal.Parts(part => !part.Is(Definition.Bag, 3)).Where(part => part.Is(Definition.Bag, 3))
            .SelectMany(bag => VariablesOf(bag[1]).Distinct()).GroupBy(variable => variable).Where(same => same.Count() > 1).Select(same => same.Key);
        Term head = Term.Of("$query", [.. outsideBags.Concat(betweenBags).Where(part => part.Kind == TermKind.Variable && part.Name[0] != '_').Distinct()]);
        query.AddClause(query.DefinitionOf(head), head, Term.Of("?", goal));
        query.CheckCalls();
        return (query, head);
    }

    private static GuardOperator? OperatorOf(Term term) => term.Arity is not (1 or 2) ? null : term.Name switch
    {
        "?" => GuardOperator.Nondeterminate,
        "??" => GuardOperator.QuietNondeterminate,
        "->" => GuardOperator.Conditional,
        "|" => GuardOperator.Committed,
        _ => null,
    };

    private static bool IsChoice(Term term) => term.Is(";", 2) || OperatorOf(term) is not null;

    private static IEnumerable<Term> VariablesOf(Term term) => term.Parts(part => !part.IsGround).Where(part => part.Kind == TermKind.Variable);

    private static Term Unless(Term statement) => Term.Of(";", Term.Of("->", statement, "fail"), "true");

    private static Term Hide(Term term, Dictionary<Term, Term> hidden) => term.Substitute(variable => hidden.TryGetValue(variable, out Term? renamed) ? renamed : variable);

    private static Dictionary<Term, Term> Hiding(Term variables, Dictionary<Term, Term> outer)
    {
        Dictionary<Term, Term> hidden = new(outer);
        VariablesOf(variables).ToList().ForEach(variable => hidden[variable] = Term.Fresh());
        return hidden;
    }

    private void ReadClause()
    {
        clause = reader.ReadClause();
        (Term head, Term statement) = clause.Is(":-", 2) || clause.Is(":=", 2) ? (clause[0], clause[1]) : (clause, "true");
        if (!head.IsCallable || Definition.IsBuiltIn(head) || Dialect.IsOperator(head.Name) || head.Name.StartsWith(Definition.Lifted, StringComparison.Ordinal) || head.Name is "bagof" or "unordered_bagof")
        {
            throw reader.Error(head, $"{head} cannot be the head of a clause{(head.IsCallable ? ": it is built in" : "")}");
        }

        // A definition's choice is among its own branches, not among the clauses.
        statement = Rename(statement, [], 0);
        AddClause(DefinitionOf(head), head, clause.Is(":=", 2) ? Term.Of(",", statement, "true") : statement);
    }

    private void CheckCalls()
    {
        if (calls.Find(call => !Definition.IsBuiltIn(call) && !Definitions.ContainsKey((call.Name, call.Arity))) is { } unknown)
        {
            throw reader.Error(unknown, $"There is no procedure {Term.Atom(unknown.Name)}/{unknown.Arity}");
        }
    }

    private Definition DefinitionOf(Term head) => Definitions.TryGetValue((head.Name, head.Arity), out Definition? known) ? known : Definitions[(head.Name, head.Arity)] = new(head.Name, head.Arity);

    /// <summary>Removes each hiding, and the forms that are short for others.</summary>
    private Term Rename(Term statement, Dictionary<Term, Term> hidden, int depth)
    {
        Term Inner(Term part) => Rename(part, hidden, depth + 1);

        switch (depth > TermReader.MaxNesting ? throw reader.Error(statement, $"Statements may nest {TermReader.MaxNesting} deep", ScriptErrors.TooLarge) : statement)
        {
            case { IsCallable: false }:
                throw reader.Error(statement, $"{statement} is no statement");
            case { Name: "," or ";", Arity: 2 }:
                return (statement.Name == "," ? statement.Operands(",") : Branches(statement)).Select(Inner).Reverse().Aggregate((rest, first) => Term.Of(statement.Name, first, rest));
            case { Name: ":", Arity: 2 }:
                return statement[0].Operands(",").FirstOrDefault(part => part.Kind != TermKind.Variable) is { } wrong
                    ? throw reader.Error(wrong, "Only variables can be hidden. Put the hiding in brackets")
                    : Rename(statement[1], Hiding(statement[0], hidden), depth + 1);
            case { Name: "bagof" or "unordered_bagof", Arity: 2 or 3 } when statement.Arity == 3 || statement[0].Is("\\", 2):
                Term bag = statement.Arity == 3 ? statement : statement[0];
                Dictionary<Term, Term> own = Hiding(bag[0], hidden);
                return Term.Of(Definition.Bag, Hide(bag[0], own), Rename(bag[1], own, depth + 1), Hide(statement[statement.Arity - 1], hidden));
            case { Name: "\\+", Arity: 1 }:
                return Unless(Inner(statement[0]));
            case { Name: "\\=" or "\\==", Arity: 2 }:
                return Unless(Hide(Term.Of("=", statement.Items), hidden));
            case { Name: "==", Arity: 2 }:
                return Term.Of(",", Term.Of("->", Hide(Term.Of("=", statement.Items), hidden), "true"), "true");
            case var _ when OperatorOf(statement) is not null:
                return Term.Of(statement.Name, [.. statement.Items.Select(Inner)]);
            default:
                calls.Add(statement);
                return Hide(statement, hidden);
        }
    }

    private void AddClause(Definition definition, Term head, Term branch)
    {
        GuardOperator? given = OperatorOf(branch);
        definition.Operator = given is null || definition.Operator is null || given == definition.Operator
            ? definition.Operator ?? given
            : throw reader.Error(clause, "The clauses of one definition, and the branches of one choice, have the same guard operator");
        Dictionary<Term, int> uses = VariablesOf(Term.Of(":-", head, branch)).GroupBy(variable => variable).ToDictionary(same => same.Key, same => same.Count());
        definition.Clauses.Add(new FlatClause(head, given is null || branch.Arity == 1 ? [] : Flatten(branch[0], uses), Flatten(given is null ? branch : branch[branch.Arity - 1], uses)));
    }

    private List<Term> Flatten(Term statement, Dictionary<Term, int> uses) =>
        [.. statement.Operands(",").Where(goal => !goal.Is("true", 0)).Select(goal => IsChoice(goal) || goal.Is(Definition.Bag, 3) ? Lift(goal, uses) : goal)];

    /// <summary>A variable that is used nowhere else in its clause belongs to the branch that has it.</summary>
    private Term Lift(Term statement, Dictionary<Term, int> uses)
    {
        bool isBag = !IsChoice(statement);
        Term[] shared = [.. VariablesOf(isBag ? Term.Of(",", statement[0], statement[1]) : statement).GroupBy(variable => variable).Where(same => same.Count() < uses[same.Key]).Select(same => same.Key)];
        string name = $"{Definition.Lifted}{(isBag ? "bag" : "choice")}{Definitions.Count}";
        Term head = Term.Of(name, isBag ? [statement[0], .. shared] : shared);
        Definition definition = DefinitionOf(head);
        foreach (Term branch in isBag ? [Term.Of("?", statement[1])] : Branches(statement))
        {
            AddClause(definition, head, branch);
        }

        return isBag ? Term.Of(Definition.Bag, statement[2], Term.Of(name, ["[]", .. shared])) : head;
    }

    /// <summary>A choice in brackets that is the first branch of another stays a choice of its own.</summary>
    private static IEnumerable<Term> Branches(Term choice)
    {
        for (; choice.Is(";", 2); choice = choice[1])
        {
            yield return choice[0];
        }

        yield return choice;
    }
}
