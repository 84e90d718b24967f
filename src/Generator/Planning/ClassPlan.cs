using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>How one class is matched: its matchers, their storage and indexes, and the names of all that is generated.</summary>
internal sealed class ClassPlan
{
    // Names that a generated one must not hide: those of the runtime, and the emitters' own locals.
    private static readonly string[] Reserved =
    [
        "AgendaGroup", "AtomUse", "AttachedGroup", "Candidate", "Chain", "Contest", "Deadlines", "Fifo", "Firing",
        "Hold", "HoldStatus", "IMessage", "Inlet", "JoinGroup",
        "KeyedLines", "Line", "NoMessage", "OpenGroup", "Ordering", "Pool", "QueueDeadlines", "ReadyKeys", "Slab",
        "SortedHeap", "SortedLines", "Waiter", "WaitingSender",
        "IsWatched", "NoteAcceptance", "NoteArrival", "NoteCountedArrival", "Trace", "TraceCounted", "Tracing",
        "Accept", "Consume", "Core", "Durable", "Enter", "Exit", "OrderContest", "Hurry", "Of", "OnAttached", "Raise",
        "Rematch", "Rules", "Search", "Shared", "Sweep", "Table", "Take",
        "age", "arrival", "atom", "best", "caller", "cancellationToken", "collector", "core", "deadline", "distance",
        "entry", "exception", "firing",
        "hasFailed", "isContested", "isLocked", "isOpen", "isReplaced", "isReturning", "match", "message", "nearest",
        "newSlot", "now", "offered", "origin", "owner", "postponed", "restoredAge", "result", "rule",
        "scope", "search", "slot", "subject",
    ];

    private readonly Dictionary<string, string> accessors = [];

    public ClassPlan(JoinClass model)
    {
        Model = model;
        Names = new NameScope(Reserved.Concat(model.Shell.TakenNames));
        Runtime = model.Shell.HidesRuntime ? "global::JoinGen.CompilerServices." : "";
        CoreType = Names.New("__Joins");
        CoreField = Names.New("__joins");
        Channels = [.. model.Channels.Select((channel, i) => new ChannelPlan(channel, i, Names))];
        int rank = 0;
        Rules = [.. model.Rules.Select((rule, i) =>
            new RulePlan(this, rule, i, i > 0 && rule.Rank != model.Rules[i - 1].Rank ? ++rank : rank))];
        Matchers = MatcherPlanner.Plan(this);
        RunsUserCode = Rules.Any(rule => !rule.IsStatic && rule.RunsUserCode)
            || Channels.Any(channel => channel.KeyIndex is { Table.RunsUserCode: true });
    }

    public JoinClass Model { get; }

    public NameScope Names { get; }

    /// <summary>What goes before the name of a type of the runtime.</summary>
    public string Runtime { get; }

    public string CoreType { get; }

    public string CoreField { get; }

    public IReadOnlyList<ChannelPlan> Channels { get; }

    public IReadOnlyList<RulePlan> Rules { get; }

    public IReadOnlyList<MatcherPlan> Matchers { get; }

    /// <summary>Whether matching can run code of the user's, which may throw or call back.</summary>
    public bool RunsUserCode { get; }

    public bool HasInstanceChannels => Channels.Any(channel => !channel.Model.IsStatic);

    /// <summary>The properties that let nested classes read primary constructor parameters, by parameter.</summary>
    public IEnumerable<(Member Parameter, string Name)> Accessors => Model.Rules
        .SelectMany(rule => rule.Atoms)
        .SelectMany(atom => atom.AllPatterns
            .OfType<MemberPattern>()
            .Select(test => test.Member)
            .Concat([atom.Size?.Least.Member, atom.Size?.Most?.Member, atom.Delay?.Member]))
        .Concat(Model.Channels.Select(channel => channel.Open?.Member))
        .Concat(Model.Channels.Select(channel => channel.LimitFrom))
        .Append(Model.Options)
        .OfType<Member>()
        .Where(member => member.Kind == MemberKind.ConstructorParameter)
        .GroupBy(member => member.Name, (_, uses) => uses.First())
        .Select(member => (member, AccessorOf(member)));

    public bool MayHaveOptions(ChannelPlan channel) =>
        channel.Model.IsStatic ? Model.Options?.Kind == MemberKind.Static : Model.Options is not null || Model.JoinBase is not null;

    /// <summary>Reads a member of the user's class, where <c>owner</c> is the object.</summary>
    public string Read(Member member, string owner = "owner") => member.Kind switch
    {
        MemberKind.Static => $"{Model.Shell.Code}.{Symbols.Escape(member.Name)}",
        MemberKind.Instance => $"{owner}.{Symbols.Escape(member.Name)}",
        MemberKind.ConstructorParameter => $"{owner}.{AccessorOf(member)}",
        MemberKind.Qualified => member.Name,
        MemberKind.Variable => throw new InvalidOperationException("A variable is read from its message."),
    } + member.Path;

    private string AccessorOf(Member parameter) =>
        accessors.TryGetValue(parameter.Name, out string? name)
            ? name
            : accessors[parameter.Name] = Names.New("__" + NameScope.Pascal(parameter.Name) + "Parameter");
}
