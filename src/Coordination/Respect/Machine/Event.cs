using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>An operation, who asked for it, where it is to be done, and when.</summary>
internal sealed record Cause(Term Operation, Term Source, bool IsFromAgent, Term Target, long Time)
{
    public static Cause From(Term term) => new(term[0], term[1], term[2].NumberValue == 1, term[3], term[4].NumberValue);

    public Term ToTerm() => Term.Of("cause", Operation, Source, IsFromAgent ? 1 : 0, Target, Time);
}

internal enum Phase
{
    Request,
    Success,
    Failure,
}

/// <summary>Something that reactions can react to. <c>Start</c> is the agent's operation, or the timer, that set the chain going.</summary>
internal sealed record Event(Cause Cause, Cause Start, Phase Phase)
{
    /// <summary>Whoever waits for the response, in a live centre.</summary>
    public object? Caller { get; init; }

    public Term Operation => Cause.Operation;

    /// <summary>Whether a resource has raised it, or has answered a request.</summary>
    private bool IsFromEnvironment => Vocabulary.IsEnvironmental(Operation) && (Cause.IsFromAgent || Phase != Phase.Request);

    /// <summary>The response to a link keeps the source and the target of its request. A resource's comes from the resource.</summary>
    private Cause Seen => IsFromEnvironment && !Cause.IsFromAgent ? Cause with { Source = Cause.Target, Target = Cause.Source } : Cause;

    public static Event From(Term term) => new(Cause.From(term[0]), Cause.From(term[1]), (Phase)term[2].NumberValue);

    public Term ToTerm() => Term.Of("event", Cause.ToTerm(), Start.ToTerm(), (int)Phase);

    /// <summary>The response to this request.</summary>
    /// <param name="done">The operation with its results, or null if it has failed.</param>
    /// <param name="now">When it was served.</param>
    public Event Answered(Term? done, long now) => this with
    {
        Cause = Cause with { Operation = done?.Canonical() ?? Operation, Time = now },
        Phase = done is null ? Phase.Failure : Phase.Success,
    };

    /// <summary>Whether a guard holds of this event at a centre.</summary>
    /// <exception cref="EvaluationException">The time in the guard is no number.</exception>
    public bool Satisfies(Term guard, Term centre)
    {
        bool isFromCentre = !Cause.IsFromAgent && !IsFromEnvironment;
        bool isToEnvironment = Vocabulary.IsEnvironmental(Operation) && !IsFromEnvironment;
        bool isEndo = isFromCentre && Cause.Source.Equals(centre);
        bool isIntra = Seen.Target.Equals(centre);
        return Vocabulary.GuardName(guard) switch
        {
            "request" => Phase == Phase.Request,
            "response" => Phase != Phase.Request,
            "success" => Phase == Phase.Success,
            "failure" => Phase == Phase.Failure,
            "endo" => isEndo,
            "exo" => !isEndo,
            "intra" => isIntra,
            "inter" => !isIntra,
            "from_agent" => Cause.IsFromAgent && !IsFromEnvironment,
            "from_tc" => isFromCentre,
            "from_env" => IsFromEnvironment,
            "to_env" => isToEnvironment,
            "to_tc" => !isToEnvironment,
            "internal" => isEndo && isIntra,
            "link_in" => isFromCentre && !isEndo && isIntra,
            "link_out" => isEndo && !isIntra,
            "before" => Cause.Time < Arithmetic.Evaluate(guard[0]).RealValue,
            "after" => Cause.Time > Arithmetic.Evaluate(guard[0]).RealValue,

            // Every operation is done at a centre or at a resource.
            "to_agent" => false,
            _ => true,
        };
    }

    /// <summary>The value of an observation such as <c>event_source</c>.</summary>
    public Term Observe(string observation)
    {
        Cause cause = observation.StartsWith("start", StringComparison.Ordinal) ? Start : Seen;
        return observation[(observation.IndexOf('_', StringComparison.Ordinal) + 1)..] switch
        {
            "predicate" => cause.Operation.Name,
            "tuple" => Vocabulary.SubjectOf(cause.Operation),
            "source" => cause.Source,
            "target" => cause.Target,
            _ => cause.Time,
        };
    }
}
