using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Syntax;

/// <summary>Reads a ReSpecT script with all that it includes, and checks it.</summary>
internal sealed class SceneReader
{
    private readonly Scene scene = new([], []);
    private readonly Dictionary<Term, CentreDeclaration> centres = [];
    private readonly List<(TermReader Reader, Term Goals, CentreDeclaration Centre, bool IsAgent)> bodies = [];
    private readonly List<string> including = [];
    private readonly Includes includes;
    private CentreDeclaration? current;
    private CentreDeclaration? unlistedDefault;
    private bool isOneCentre;

    private SceneReader(IncludeLoader load) => includes = new Includes(load);

    private CentreDeclaration Current => current ??= CentreNamed("default");

    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public static Scene Read(Script script, IncludeLoader load)
    {
        var reader = new SceneReader(load);
        reader.ReadAndCheck(script);
        return reader.scene;
    }

    /// <summary>Reads the reactions, helpers and tuples of one centre.</summary>
    /// <exception cref="ScriptException">The script has a mistake, or declares centres or agents.</exception>
    public static CentreDeclaration ReadSpecification(Script script, Term name, IncludeLoader load)
    {
        var reader = new SceneReader(load) { isOneCentre = true };
        CentreDeclaration centre = reader.current = reader.CentreNamed(name);
        reader.ReadAndCheck(script);
        return centre;
    }

    /// <summary>What is wrong with a reaction's event or guards, and where. Null if nothing is.</summary>
    public static (Term Part, string Mistake)? CheckTrigger(Term reaction)
    {
        if (!reaction.Is("reaction", 3))
        {
            return (reaction, "A reaction has three arguments: reaction(Event, Guards, Goals). Put several guards or goals in brackets");
        }

        Term trigger = reaction[0];
        if (trigger.Is("time", 1)
            ? trigger[0] is not { Kind: TermKind.Number, NumberValue: >= 0 }
            : trigger.Kind != TermKind.Variable && Vocabulary.PrimitiveOf(trigger) is null)
        {
            return (trigger,
                $"{trigger} is no event. Expected an operation such as out(T), or time(T) with a whole number of milliseconds");
        }

        return reaction[1].Operands(",").FirstOrDefault(guard => !Vocabulary.IsGuard(guard)) is { } unknown
            ? (unknown, $"{unknown} is no guard. Expected one such as request, response, from_agent, internal or true")
            : null;
    }

    private CentreDeclaration CentreNamed(Term name)
    {
        if (!centres.TryGetValue(name, out CentreDeclaration? centre))
        {
            scene.Centres.Add(
                centres[name] = centre = name.Equals(unlistedDefault?.Name) ? unlistedDefault! : new CentreDeclaration(name, [], [], []));
        }

        return centre;
    }

    private void ReadAndCheck(Script script)
    {
        ReadFile(script);

        // Only now, since a helper may be defined after its use.
        Term[] declared = [.. centres.Keys];
        for (int i = 0; i < bodies.Count; i++)
        {
            CheckGoals(bodies[i].Reader, bodies[i].Goals, bodies[i].Centre, bodies[i].IsAgent);
        }

        scene.Warnings.AddRange(CentreNames.NearMisses(declared, centres.Keys));
    }

    private void ReadFile(Script script)
    {
        including.Add(Includes.Identity(script.Path));
        for (var reader = new TermReader(script, Dialect.Prolog); !reader.IsAtEnd;)
        {
            Term clause = reader.ReadClause();
            if (clause.Is(":-", 1))
            {
                ReadDirective(reader, clause[0]);
            }
            else
            {
                ReadClause(reader, clause);
            }
        }

        including.RemoveAt(including.Count - 1);
    }

    private void ReadClause(TermReader reader, Term clause)
    {
        Term head = clause.Is(":-", 2) ? clause[0] : clause;
        if (head is { IsCallable: true, Name: "reaction" })
        {
            clause = clause.Is("reaction", 2) ? Term.Of("reaction", clause[0], ImpliedGuard(clause[0]), clause[1]) : clause;
            Current.Reactions.Add(CheckTrigger(clause) is var (part, mistake) ? throw reader.Error(part, mistake) : clause);
            bodies.Add((reader, clause[2], Current, false));
            return;
        }

        if (!head.IsCallable
            || Vocabulary.IsControl(head)
            || Vocabulary.IsBuiltIn(head)
            || Vocabulary.IsObservation(head)
            || !Vocabulary.MayBeHelper(head))
        {
            throw reader.Error(head, $"{head} cannot be the head of a helper clause{(head.IsCallable ? ": it is built in" : "")}");
        }

        Current.Helpers.Add(clause);
        if (clause.Is(":-", 2))
        {
            bodies.Add((reader, clause[1], Current, false));
        }
    }

    private void ReadDirective(TermReader reader, Term directive)
    {
        switch (directive.IsCallable ? (directive.Name, directive.Arity) : default)
        {
            case ("centre" or "center", 1) or ("agent", 2) when isOneCentre:
                throw reader.Error(directive, "The specification of one centre cannot declare centres or agents");
            case ("centre" or "center", 1):
                current = CentreNamed(Ground(reader, directive[0], "a centre"));
                break;
            case ("tuple", 1):
                Current.Tuples.Add(directive[0]);
                break;
            case ("include", 1):
                Include(reader, directive[0]);
                break;
            case ("agent", 2):
                if (scene.Agents.Exists(other => other.Name.Equals(directive[0])))
                {
                    throw reader.Error(directive[0], $"There is an agent named {directive[0]} already");
                }

                // An agent alone does not bring the default centre into the scene.
                CentreDeclaration home = current ?? (unlistedDefault ??= new CentreDeclaration("default", [], [], []));
                scene.Agents.Add(new AgentDeclaration(Ground(reader, directive[0], "an agent"), directive[1], home));
                bodies.Add((reader, directive[1], home, true));
                break;
            default:
                throw reader.Error(
                    directive,
                    "Unknown directive. There are centre(Name), tuple(T), include(File) and agent(Name, Goals), with "
                    + "several goals in brackets");
        }
    }

    /// <summary>
    /// A reaction of the older form has no guards, and runs once: after a tuple has been put, and before one is looked for.
    /// </summary>
    private static Term ImpliedGuard(Term trigger) =>
        Vocabulary.PrimitiveOf(trigger) is "out" or "out_all" or "set" ? "response" : "request";

    private static Term Ground(TermReader reader, Term name, string what) =>
        name.IsGround ? name : throw reader.Error(name, $"The name of {what} cannot have a variable");

    private void Include(TermReader reader, Term file)
    {
        if (!Includes.NamesFile(file))
        {
            throw reader.Error(file, "Expected the name of a file, in quotes");
        }

        string path = Path.Combine(Includes.FolderOf(reader.Script), file.Name);
        if (including.IndexOf(Includes.Identity(path)) is >= 0 and int first)
        {
            throw reader.Error(
                file,
                $"The files include each other: {string.Join(" includes ", including.Skip(first).Append(path).Select(Path.GetFileName))}",
                ScriptErrors.Unreadable);
        }

        ReadFile(includes.Open(reader, file, path, depth: including.Count));
    }

    /// <summary>The reactions that an operation puts into a specification, as far as the script spells them out.</summary>
    private static IEnumerable<Term> AddedReactions(Term operation)
    {
        IEnumerable<Term> added = operation.IsCallable && operation.Name == "out_s" ? [Vocabulary.SubjectOf(operation)]
            : operation.Is("set_s", 1) ? operation[0].AsList() ?? []
            : [];
        return added.Where(reaction => reaction.Is("reaction", 3));
    }

    private void CheckGoals(TermReader reader, Term goals, CentreDeclaration centre, bool isAgent)
    {
        foreach (Term goal in goals
            .Parts(Vocabulary.IsControl)
            .Where(part => !Vocabulary.IsControl(part) && part.Kind != TermKind.Variable))
        {
            Term operation = goal.Is("?", 2) ? goal[1] : goal;
            if (Vocabulary.PrimitiveOf(operation) is not null || operation.Kind == TermKind.Variable)
            {
                // Any ground term names a centre, whether or not the script declares it.
                Term target = goal.Is("?", 2) ? goal[0] : centre.Name;
                if (target.IsGround)
                {
                    CentreDeclaration receiver = CentreNamed(target);
                    bodies.AddRange(AddedReactions(operation).Select(reaction => (reader, reaction[2], receiver, false)));
                }
            }
            else if (goal.Is("call", 1))
            {
                bodies.Add((reader, goal[0], centre, isAgent));
            }
            else if (goal.Is("?", 2))
            {
                throw reader.Error(operation, $"{operation} is no operation. Expected one such as out(T), in(T) or rd(T)");
            }
            else if (Vocabulary.IsObservation(goal)
                ? isAgent
                : !Vocabulary.IsBuiltIn(goal) && !(goal.IsCallable && centre.Helpers.For(goal) is not null))
            {
                throw reader.Error(goal, !goal.IsCallable ? $"{goal} is no goal"
                    : Vocabulary.IsObservation(goal) ? "Only a reaction has an event to observe"
                    : $"{goal.Name}/{goal.Arity} is no operation, no built-in goal and no helper of the centre {centre.Name}");
            }
        }
    }
}
