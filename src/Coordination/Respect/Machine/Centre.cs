using JoinGen.Coordination.Respect.Storage;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>What is around a centre: other centres, agents, and someone to tell of errors.</summary>
internal interface IWorld
{
    bool Knows(Term centre);

    /// <summary>Puts a link's request, or its response, in a centre's inbox.</summary>
    void Send(Term centre, Event link);

    /// <summary>Gives an agent the response to its operation.</summary>
    void Answer(Event response);

    void Warn(string warning);

    /// <summary>Notes that a limit has cut an agent or a reaction short, so that the result may not be the script's own.</summary>
    void NoteLimit()
    {
    }
}

/// <summary>A tuple centre and its steps, which serve a search, a run and a live centre alike. One thread uses it at a time.</summary>
internal sealed class Centre(CentreDeclaration declaration, IEnumerable<Term> tuples, IWorld world)
{
    public Term Name => declaration.Name;

    public Clauses Helpers => declaration.Helpers;

    public IWorld World => world;

    public TupleSpace Space { get; } = new(tuples);

    /// <summary>The specification. The array is replaced, never changed, so that a transaction can go back to it.</summary>
    public Term[] Reactions { get; set; } = [];

    /// <summary>The reactions that must run before anything else, each as <c>run(Goals, Event)</c>.</summary>
    public LinkedList<Term> Triggered { get; } = [];

    /// <summary>Links and their responses, in the order in which they came.</summary>
    public Queue<Event> Inbox { get; } = new();

    /// <summary>The operations that have been logged and not yet served.</summary>
    public WaitingOperations Waiting { get; } = new();

    public long? NextAlarm => Alarms.Min(reaction => (long?)reaction[0][0].NumberValue);

    public bool CanStep => Triggered.Count > 0 || Inbox.Count > 0 || Waiting.All.Any(CanServe);

    private IEnumerable<Term> Alarms => Reactions.Where(reaction => reaction[0].Is("time", 1));

    public static Centre Start(CentreDeclaration declaration, IWorld world) =>
        new(declaration, declaration.Tuples, world) { Reactions = [.. declaration.Reactions.Select(reaction => reaction.Canonical())] };

    /// <summary>Takes any one step, given that <see cref="CanStep"/>, and returns a way to say what it was.</summary>
    public Func<string> Step(IChooser chooser, long now)
    {
        if (Triggered.Count > 0)
        {
            Term reaction = chooser.Choose(Triggered.Distinct())!;
            Triggered.Remove(reaction);
            bool succeeds = React(reaction, chooser, now);
            return () => $"{Name} reacts to {Event.From(reaction[1]).Operation} with {reaction[0]}{(succeeds ? "" : ", which fails")}";
        }

        if (chooser.Choose(Waiting.All.Where(CanServe).Concat(Inbox.Count > 0 ? [null!] : [])) is not { } waiting)
        {
            Event link = Inbox.Dequeue();
            Log(link);
            return () => link.Phase == Phase.Request
                ? $"{Name} gets {link.Operation} from {link.Cause.Source}"
                : $"{Name} hears that {link.Cause.Target} served {link.Operation}";
        }

        Event response = Serve(waiting, chooser, now);
        return () =>
            $"{Name} serves {response.Operation} for {response.Cause.Source}{(response.Phase == Phase.Success ? "" : ", which fails")}";
    }

    /// <summary>Takes in a request, which then waits to be served, or the response to a link.</summary>
    public Waiter? Log(Event incoming)
    {
        Trigger(incoming, Reactions);
        return incoming.Phase == Phase.Request ? Waiting.Add(incoming) : null;
    }

    public bool React(Term triggered, IChooser chooser, long now)
    {
        Term[] before = Reactions;
        bool succeeds = new Transaction(this, Event.From(triggered[1]), chooser, now).Run(triggered[0].Renamed());
        Commit(before);
        return succeeds;
    }

    public bool CanServe(Waiter waiter) => Vocabulary.PrimitiveOf(waiter.Request.Operation) switch
    {
        "in" or "rd" => SpaceFor(waiter.Request.Operation).Has(waiter.Template),
        "no" => !SpaceFor(waiter.Request.Operation).Has(waiter.Template),
        _ => true,
    };

    public Event Serve(Waiter waiter, IChooser chooser, long now)
    {
        Event request = waiter.Request;
        Term[] before = Reactions;
        Waiting.Remove(waiter);
        Term? done = null;
        try
        {
            // An event that a resource raises is only for the reactions to hear.
            bool isRaised = request.Cause.IsFromAgent && Vocabulary.IsEnvironmental(request.Operation);
            done = isRaised ? request.Operation : Perform(request.Operation, chooser);
        }
        catch (EvaluationException exception)
        {
            world.Warn($"{request.Operation} failed at {Name}: {exception.Message}.");
        }

        Commit(before);
        Event response = request.Answered(done, now);
        Trigger(response, Reactions);
        if (request.Cause.IsFromAgent)
        {
            world.Answer(response);
        }
        else
        {
            world.Send(request.Cause.Source, response);
        }

        return response;
    }

    /// <summary>
    /// Triggers the reactions to the earliest time that has not come yet. As in TuCSoN, they then leave the specification.
    /// </summary>
    public void RingAlarm()
    {
        long time = NextAlarm!.Value;
        Term[] due = [.. Alarms.Where(reaction => reaction[0][0].NumberValue == time)];
        var cause = new Cause(due[0][0], Name, IsFromAgent: false, Name, time);
        Term[] before = Reactions;
        Reactions = Array.FindAll(before, reaction => !due.Contains(reaction));
        Commit(before);
        Trigger(new Event(cause, cause, Phase.Request), due);
    }

    /// <summary>Does an operation now, on the tuples or on the specification. Returns null if it cannot be done.</summary>
    /// <exception cref="EvaluationException">Its argument is not what the operation takes.</exception>
    public Term? Perform(Term operation, IChooser chooser)
    {
        TupleSpace space = SpaceFor(operation);
        Term? done = space.Perform(operation, chooser);
        if (space != Space && space.Mark > 0)
        {
            Reactions = space.Changes.Select(SceneReader.CheckTrigger).FirstOrDefault(check => check is not null) is var (_, mistake)
                ? throw new EvaluationException(mistake)
                : [.. space.Tuples];
        }

        return done;
    }

    public void Trigger(Event happened, Term[] reactions)
    {
        foreach (Term reaction in reactions)
        {
            // A variable stands for any operation, and an alarm has only the reactions that name its time.
            if (reaction[0].Kind != TermKind.Variable && !reaction[0].HasSameHead(happened.Operation))
            {
                continue;
            }

            var bindings = new Bindings();
            if (bindings.Unify(reaction[0], happened.Operation.Renamed()) && Holds(bindings.Resolve(reaction[1]), happened))
            {
                Triggered.AddLast(Term.Of("run", bindings.Resolve(reaction[2]).Canonical(), happened.ToTerm()));
            }
        }
    }

    private bool Holds(Term guards, Event happened)
    {
        try
        {
            return guards.Operands(",").All(guard => happened.Satisfies(guard, Name));
        }
        catch (EvaluationException exception)
        {
            world.Warn($"A guard of {Name} is false: {exception.Message}.");
            return false;
        }
    }

    private TupleSpace SpaceFor(Term operation) => Vocabulary.ChangesSpecification(operation) ? new TupleSpace(Reactions) : Space;

    private void Commit(Term[] reactionsBefore)
    {
        Waiting.NoteChanges(Space.Changes, hasSpecificationChanged: Reactions != reactionsBefore);
        Space.Commit();
    }
}
