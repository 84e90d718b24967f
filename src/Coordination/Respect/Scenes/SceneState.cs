using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Respect.Storage;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Scenes;

/// <summary>
/// A scene in play: its centres, its agents and a clock that moves only to the next <c>time</c> reaction. Its one step
/// function serves both a run and the search, in which a centre is thawed only if the step touches it.
/// </summary>
internal sealed class SceneState : IWorld
{
    private static readonly Term Ended = "ended";

    private readonly SceneContext context;
    private readonly Centre?[] centres;
    private readonly FrozenCentre[]? frozen;
    private readonly CentreMemo? memo;

    public SceneState(SceneContext context)
    {
        this.context = context;
        centres = [.. context.Scene.Centres.Select(declaration => Centre.Start(declaration, this))];
        Agents = [.. context.Scene.Agents.Select(agent => new AgentSolver(agent, this).Advance(agent.Goals) ?? Ended)];
    }

    public SceneState(SceneContext context, CentreMemo memo, FrozenCentre[] frozen, Term[] agents, long now) =>
        (this.context, this.memo, this.frozen, Agents, Now, centres) = (context, memo, frozen, agents, now, new Centre?[frozen.Length]);

    /// <summary>
    /// Each is <c>next(...)</c> before it asks for an operation, <c>waits(next(...))</c> after, <c>ended</c> or <c>cut_short</c>.
    /// </summary>
    public Term[] Agents { get; }

    public long Now { get; private set; }

    public OutcomeStatus Status =>
        Array.Exists(Agents, AgentSolver.CutShort.Equals) ? OutcomeStatus.Incomplete
        : Array.TrueForAll(Agents, Ended.Equals) ? OutcomeStatus.Success
        : OutcomeStatus.Failure;

    /// <summary>Each centre's tuples, sorted as text.</summary>
    public IReadOnlyDictionary<Term, IReadOnlyList<Term>> Tuples => Enumerable.Range(0, centres.Length).ToDictionary(
        centre => context.Scene.Centres[centre].Name,
        centre => (IReadOnlyList<Term>)[.. (centres[centre]?.Space.Tuples ?? frozen![centre].Content[0].Items).OrderBy(
            tuple => tuple.ToString(),
            StringComparer.Ordinal)]);

    public IEnumerable<FrozenCentre> Freeze(CentreMemo into) =>
        centres.Select((live, centre) => live is null ? frozen![centre] : into.Freeze(live));

    /// <summary>Takes any one step, and returns a way to say what it was, or null if none is left.</summary>
    /// <param name="chooser">Decides which.</param>
    /// <param name="isTimeSlow">Whether time passes only when nothing else can happen.</param>
    public Func<string>? Step(IChooser chooser, bool isTimeSlow)
    {
        List<Func<Func<string>>> steps = [];
        long? alarm = null;
        for (int i = 0; i < centres.Length; i++)
        {
            int centre = i;
            steps.AddRange(centres[i]?.CanStep ?? frozen![i].CanStep ? [() => StepAt(centre, chooser)] : []);
            alarm = AlarmOf(i) < (alarm ?? long.MaxValue) ? AlarmOf(i) : alarm;
        }

        steps.AddRange(Enumerable.Range(0, Agents.Length)
            .Where(agent => Agents[agent].Arity == 4 && !IsReacting(context.CentreNumbers[Agents[agent][0]]))
            .Select(agent => (Func<Func<string>>)(() => Request(agent))));
        if (alarm is not null && !(isTimeSlow && steps.Count > 0))
        {
            steps.AddRange(Enumerable.Range(0, centres.Length)
                .Where(centre => AlarmOf(centre) == alarm && !IsReacting(centre))
                .Select(centre => (Func<Func<string>>)(() => Ring(centre))));
        }

        return chooser.Choose(steps)?.Invoke();
    }

    bool IWorld.Knows(Term centre) => context.CentreNumbers.ContainsKey(centre);

    void IWorld.Send(Term centre, Event link)
    {
        int target = context.CentreNumbers[centre];
        if (centres[target] is { } live)
        {
            live.Inbox.Enqueue(link);
        }
        else
        {
            frozen![target] = memo!.WithLink(frozen[target], link);
        }
    }

    void IWorld.Answer(Event response)
    {
        int agent = context.AgentNumbers[response.Cause.Source];
        Term next = Agents[agent][0];
        var bindings = new Bindings();
        Term goals = response.Phase == Phase.Success && bindings.Unify(next[1], response.Operation.Renamed())
            ? bindings.Resolve(next[2])
            : next[3];
        Agents[agent] = new AgentSolver(context.Scene.Agents[agent], this).Advance(goals) ?? Ended;
    }

    void IWorld.Warn(string warning) => context.Warn(warning);

    void IWorld.NoteLimit() => context.HasHitLimit = true;

    private Centre this[int centre] => centres[centre] ??= frozen![centre].Thaw(this);

    private bool IsReacting(int centre) => centres[centre] is { } live ? live.Triggered.Count > 0 : frozen![centre].IsReacting;

    private long? AlarmOf(int centre) => centres[centre] is { } live ? live.NextAlarm : frozen![centre].NextAlarm;

    private Func<string> StepAt(int centre, IChooser chooser)
    {
        if (centres[centre] is { } live)
        {
            return live.Step(chooser, Now);
        }

        Transition step = chooser.Choose(memo!.StepsOf(frozen![centre], Now))!;
        frozen[centre] = step.After;
        step.Effects?.Invoke(this);
        return step.Describe;
    }

    private Func<string> Request(int agent)
    {
        Term next = Agents[agent];
        var cause = new Cause(next[1].Canonical(), context.Scene.Agents[agent].Name, IsFromAgent: true, next[0], Now);
        Agents[agent] = Term.Of("waits", next);
        this[context.CentreNumbers[cause.Target]].Log(new Event(cause, cause, Phase.Request));
        return () => $"{cause.Source} asks {cause.Target} for {cause.Operation}";
    }

    private Func<string> Ring(int centre)
    {
        long time = Now = Math.Max(Now, AlarmOf(centre)!.Value);
        this[centre].RingAlarm();
        return () => $"{this[centre].Name} reaches time({time})";
    }
}

/// <summary>What all the states of one run or search share.</summary>
internal sealed class SceneContext(Scene scene)
{
    private const int MostWarnings = 100;

    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    public Scene Scene => scene;

    public Dictionary<Term, int> CentreNumbers { get; } =
        scene.Centres.Index().ToDictionary(centre => centre.Item.Name, centre => centre.Index);

    public Dictionary<Term, int> AgentNumbers { get; } = scene.Agents.Index().ToDictionary(agent => agent.Item.Name, agent => agent.Index);

    /// <summary>Several threads may set it, and it is read when they have ended.</summary>
    public bool HasHitLimit { get; set; }

    public IReadOnlyList<string> Warnings => [.. scene.Warnings, .. warnings];

    public void Warn(string warning)
    {
        lock (warnings)
        {
            _ = warnings.Count < MostWarnings && warnings.Add(warning);
        }
    }
}
