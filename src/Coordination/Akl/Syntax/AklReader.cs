using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>Reads AKL and checks it. Each choice or <c>bagof</c> inside a clause is lifted into a definition.</summary>
internal sealed class AklReader
{
    public static readonly Dialect Dialect = new Dialect { HasBracesAndRadixNumbers = true, CallsVariables = true }
        .With(1200, "xfx", ":-", ":=")
        .With(1100, "xfy", ";")
        .With(1050, "xfy", ":", "->", "|", "?", "??", "!")
        .With(1050, "fy", "->", "|", "?", "??", "!")
        .With(1025, "xfy", "&")
        .With(1000, "xfy", ",")
        .With(900, "fy", "\\+")
        .With(900, "xfx", "@")
        .With(700, "xfx", "=", "\\=", "==", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>", "@=<", "@>=", "in")
        .With(600, "xfx", "..")
        .With(500, "xfy", "\\")
        .With(500, "yfx", "+", "-", "/\\", "\\/", "#")
        .With(400, "yfx", "*", "/", "//", "mod", "rem", "<<", ">>")
        .With(200, "xfy", "^")
        .With(200, "fy", "-", "+", "\\");

    private const int MostWarnings = 100;

    private readonly TermReader reader;
    private readonly Simplifier simplifier;
    private readonly AklReader? outer;
    private readonly Dictionary<(string Name, int Arity), Definition> definitions = [];

    /// <summary>The clause that is being read.</summary>
    private Term clause = "";
    private NamedFiles? namedFiles;

    private AklReader(Script script, AklReader? outer)
    {
        reader = new TermReader(script, Dialect);
        simplifier = new Simplifier(reader);
        this.outer = outer;
    }

    public IEnumerable<Definition> OwnDefinitions => definitions.Values;

    public List<ScriptException> Warnings { get; } = [];

    public TermReader Terms => reader;

    /// <summary>What its calls of <c>load</c> name, unless that is a procedure of its own.</summary>
    public IEnumerable<Term> LoadedNames =>
        from call in simplifier.Calls
        where NamedFiles.IsLoad(call.Name, call.Arity) && !Defines(call)
        from name in NamedFiles.NamesIn(call[0])
        select name;

    /// <exception cref="ScriptException">The script has a mistake, or a file that it names has.</exception>
    public static AklReader ReadProgram(Script script, IncludeLoader load)
    {
        AklReader program = ReadAlone(script);
        program.namedFiles = new NamedFiles(Includes.FolderOf(script), load);
        program.namedFiles.ReadThoseOf(program);
        foreach (Term call in program.MissingCalls().Take(MostWarnings))
        {
            program.Warnings.Add(program.reader.Warning(call, NoProcedure(call), ScriptErrors.NoProcedure));
        }

        return program;
    }

    /// <summary>Reads a file that is loaded. It may call what the others define.</summary>
    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public static AklReader ReadAlone(Script script)
    {
        AklReader program = ReadLibrary(script);
        program.RefuseWhatIsLeftOut();
        return program;
    }

    /// <summary>Reads clauses, and does not check what they call.</summary>
    public static AklReader ReadLibrary(Script script)
    {
        var program = new AklReader(script, outer: null);
        while (!program.reader.IsAtEnd)
        {
            program.ReadClause();
        }

        return program;
    }

    /// <summary>Defines a statement that a run has made, under the given head.</summary>
    public static IEnumerable<Definition> Define(Term head, Term statement)
    {
        var made = new AklReader(new Script("call", ""), outer: null);
        made.Add(head, Term.Of(",", statement, "true"), owner: "a call");
        return made.OwnDefinitions;
    }

    public static string NoProcedure(Term call) => $"There is no procedure {Term.Atom(call.Name)}/{call.Arity}";

    public bool Defines(Term goal) => definitions.ContainsKey((goal.Name, goal.Arity)) || outer?.Defines(goal) == true;

    /// <summary>Reads a goal as one more definition, whose head has the variables that an answer shows.</summary>
    /// <exception cref="ScriptException">The goal has a mistake.</exception>
    public (AklReader Query, Term Head) WithQuery(Script script)
    {
        var query = new AklReader(script, this);
        query.clause = query.reader.ReadWhole();
        Term goal = query.Simplify("$query", query.clause).Statement;
        Term head = Term.Of("$query", [.. ShownVariables(goal)]);
        query.AddClause(query.DefinitionOf(head, "the query"), head, Term.Of("?", goal));
        query.RefuseWhatIsLeftOut();
        query.namedFiles = namedFiles?.ForQuery();
        query.namedFiles?.ReadThoseOf(query);
        return query.MissingCalls().FirstOrDefault() is { } missing
            ? throw query.reader.Error(missing, NoProcedure(missing))
            : (query, head);
    }

    /// <summary>A variable that only one <c>bagof</c> has is that one's own, and one that an accumulator has made has no name.</summary>
    private static IEnumerable<Term> ShownVariables(Term goal)
    {
        Term[] parts = [.. goal.Parts(part => !Definition.IsBag(part))];
        IEnumerable<Term> outsideBags = parts.SelectMany(part => Definition.IsBag(part) ? part[2].Parts() : [part]);
        IEnumerable<Term> betweenBags =
            from bag in parts.Where(Definition.IsBag)
            from variable in Statements.VariablesOf(bag[1]).Distinct()
            group variable by variable into same
            where same.Count() > 1
            select same.Key;
        return outsideBags.Concat(betweenBags).Where(part => part.Kind == TermKind.Variable && part.Name[0] != '_').Distinct();
    }

    private static bool IsReserved(Term head) =>
        Definition.IsBuiltIn(head)
        || Statements.IsConstruct(head)
        || head.Name is "bagof" or "unordered_bagof" or ":-" or ":=" or "-"
        || head.Name.StartsWith(Definition.Lifted, StringComparison.Ordinal);

    private void ReadClause()
    {
        if (reader.Current is { Kind: TokenKind.Name, Text: ":-" })
        {
            SkipDeclaration();
            return;
        }

        clause = reader.ReadClause();
        bool hasBody = clause.Is(":-", 2) || clause.Is(":=", 2);
        Term statement = hasBody ? clause[1] : "true";

        // A definition's choice is among its own branches, not among the clauses.
        Add(hasBody ? clause[0] : clause, clause.Is(":=", 2) ? Term.Of(",", statement, "true") : statement, owner: null);
    }

    /// <summary>There is one name space here, so the declarations of modules mean nothing.</summary>
    private void SkipDeclaration()
    {
        reader.Advance();
        if (reader.Current.Text is not ("public" or "module"))
        {
            throw reader.Expected("'public' or 'module', the only declarations that there are");
        }

        while (reader.Advance().Kind != TokenKind.Stop)
        {
            if (reader.IsAtEnd)
            {
                throw reader.Expected("a full stop to end the declaration");
            }
        }
    }

    private void Add(Term written, Term body, string? owner)
    {
        (Term head, Term statement) = Simplify(written, body);
        if (!head.IsCallable || (owner is null && IsReserved(head)))
        {
            throw reader.Error(written, $"{written} cannot be the head of a clause{(head.IsCallable ? ": it is built in" : "")}");
        }

        AddClause(DefinitionOf(head, owner ?? head.Name), head, statement);
    }

    private (Term Head, Term Statement) Simplify(Term head, Term statement)
    {
        if (Accumulators.AreIn(head) || Accumulators.AreIn(statement))
        {
            (head, statement) = new Accumulators(reader).Expand(head, Statements.WithOperatorOutside(statement));
        }

        return (head, simplifier.Simplify(statement));
    }

    /// <summary>The first call of each procedure that is not there.</summary>
    private IEnumerable<Term> MissingCalls() =>
        from call in simplifier.Calls
        group call by (call.Name, call.Arity) into same
        let first = same.First()
        where !Definition.IsBuiltIn(first) && !Defines(first) && !Library.Has(first) && !Loads(first)
        select first;

    private bool Loads(Term goal) => namedFiles?.Define(goal) == true || outer?.Loads(goal) == true;

    /// <exception cref="ScriptException">It calls a procedure of a part of AGENTS that is left out.</exception>
    private void RefuseWhatIsLeftOut()
    {
        foreach (Term call in MissingCalls())
        {
            if (Library.MissingPartOf(call) is { } part)
            {
                throw reader.Error(call, $"{NoProcedure(call)}. It is part of the {part} of AGENTS, which JoinGen does not have");
            }
        }
    }

    private Definition DefinitionOf(Term head, string owner)
    {
        if (!definitions.TryGetValue((head.Name, head.Arity), out Definition? definition))
        {
            definitions[(head.Name, head.Arity)] = definition = new Definition(head.Name, head.Arity, owner);
        }

        return definition;
    }

    private void AddClause(Definition definition, Term head, Term branch)
    {
        GuardOperator? given = Statements.OperatorOf(branch);
        if (given is not null && definition.Operator is not null && given != definition.Operator)
        {
            throw reader.Error(clause, "The clauses of one definition, and the branches of one choice, have the same guard operator");
        }

        definition.Operator ??= given;
        Dictionary<Term, int> uses = Statements.VariablesOf(Term.Of(":-", head, branch))
            .GroupBy(variable => variable)
            .ToDictionary(same => same.Key, same => same.Count());
        Term guard = given is null || branch.Arity == 1 ? "true" : branch[0];
        Term body = given is null ? branch : branch[branch.Arity - 1];
        definition.Clauses.Add(new FlatClause(head, Flatten(guard), Flatten(body)));

        List<Term> Flatten(Term statement) =>
        [
            .. from goal in statement.Operands(",")
               where !goal.Is("true", 0)
               select Statements.IsChoice(goal) || Definition.IsBag(goal) ? Lift(goal, uses, definition.Owner) : goal,
        ];
    }

    /// <summary>A variable that is used nowhere else in its clause belongs to the branch that has it.</summary>
    private Term Lift(Term statement, Dictionary<Term, int> uses, string owner)
    {
        bool isBag = Definition.IsBag(statement);
        Term[] shared =
        [
            .. from variable in Statements.VariablesOf(isBag ? Term.Of(",", statement[0], statement[1]) : statement)
               group variable by variable into same
               where same.Count() < uses[same.Key]
               select same.Key,
        ];
        string name = $"{Definition.Lifted}choice{definitions.Count}";
        Term head = Term.Of(name, isBag ? [statement[0], .. shared] : shared);
        Definition definition = DefinitionOf(head, owner);
        foreach (Term branch in isBag ? [Term.Of("?", statement[1])] : Statements.Branches(statement))
        {
            AddClause(definition, head, branch);
        }

        return isBag ? Term.Of(statement.Name, statement[2], Term.Of(name, ["[]", .. shared])) : head;
    }
}
