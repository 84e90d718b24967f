using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

internal sealed class RulePlan
{
    public RulePlan(ClassPlan owner, Rule model, int index, int rank)
    {
        Class = owner;
        Model = GuardPlanner.ShareEqualVariables(model, SharedVariables);
        Index = index;
        Rank = rank;
        string name = NameScope.Pascal(model.Name);
        Firing = owner.Names.New(name + "Firing");
        GuardMethod = model.Guard is null ? "" : owner.Names.New($"__{name}Guard");
        OrderMethods = [.. model.Order.Select((_, i) => owner.Names.New($"__{name}Key{i + 1}"))];
        Atoms = [.. model.Atoms.Select((atom, i) => new AtomPlan(
            this,
            atom,
            i,
            owner.Channels[atom.Channel],
            model.Atoms.Take(i).Count(earlier => earlier.Channel == atom.Channel)))];
    }

    public ClassPlan Class { get; }

    public Rule Model { get; }

    public int Index { get; }

    /// <summary>Counts from 0 for the best. Rules that rows 0 to 6 cannot tell apart share a number.</summary>
    public int Rank { get; }

    public string Firing { get; }

    public string GuardMethod { get; }

    /// <summary>The method that computes each key of the order.</summary>
    public IReadOnlyList<string> OrderMethods { get; }

    /// <summary>The method for each part of the guard that runs user code, and that some search tests before the whole.</summary>
    public Dictionary<Conjunct, string> PartMethods { get; } = [];

    public List<SharedVariable> SharedVariables { get; } = [];

    public IReadOnlyList<AtomPlan> Atoms { get; }

    /// <summary>Whether its matches must be put in order. A call that takes no lock has only one.</summary>
    public bool IsOrdered => Model.Order.Count > 0 && !IsDirect;

    public bool IsStatic => Atoms[0].Channel.Model.IsStatic;

    public bool IsDurable => Atoms[0].Channel.Model.IsDurable;

    public bool IsDirect => Atoms[0].Channel.IsDirect;

    /// <summary>A guard over a single message is tested with the rest of its pattern, when it arrives.</summary>
    public bool HasGuardOnArrival => Model.Guard is not null && Atoms is [{ Model: { Size: null, IsOldest: false } }];

    /// <summary>The guard that a search must still test.</summary>
    public Guard? SearchGuard => OpenConjuncts.Any() ? Model.Guard : null;

    /// <summary>The parts of the guard that have not become keys.</summary>
    public IEnumerable<Conjunct> Conjuncts => (Model.Guard?.Conjuncts ?? []).Except(SharedVariables.Select(shared => shared.Equality));

    /// <summary>The parts of the guard that no single message can be tested against when it arrives.</summary>
    public IEnumerable<Conjunct> OpenConjuncts =>
        HasGuardOnArrival ? [] : Conjuncts.Where(conjunct => !Atoms.Any(atom => atom.CanTest(conjunct)));

    /// <summary>
    /// Whether it has a <c>[FromScope]</c> parameter. Disposing its scope may have to be awaited, so it is then asynchronous.
    /// </summary>
    public bool HasServices => Model.Method.Parameters.Any(parameter => parameter.IsService);

    public bool NamesOpenChannel => Atoms.Any(atom => atom.Channel.IsOpen);

    /// <summary>Whether attaching can make it fit although no open channel has a message.</summary>
    public bool NeedsNoOpenMessage => NamesOpenChannel && !Atoms.Any(atom => atom.Channel.IsOpen && atom.Model.IsRequired);

    /// <summary>Whether its body only returns a value, so that it can neither fail nor fire another rule.</summary>
    public bool IsTrivial => Model.Method.Body is { Sends.Count: 0, UsesReplies: false } && Atoms.All(atom => atom.Model.ReplyName is null);

    /// <summary>Whether its body only computes and sends state, so that nobody could tell if it ran twice.</summary>
    public bool IsPure => Model.Method.Body is { UsesReplies: false } body
        && body.Sends.All(send => Class.Channels[send.Channel].Model.IsState)
        && Atoms.All(atom => atom.Model.ReplyName is null);

    /// <summary>
    /// Whether it may run on whichever thread is at hand. What it sends must not start an inline rule there, which could tell.
    /// </summary>
    public bool IsQuick => Model.Method.Body is { } body
        && (body.Sends.Count == 0 || !Class.Rules.Any(rule => rule.Model is { IsInline: true, Method.Body: null }));

    /// <summary>A state that it sends as the last thing that it does, and that nothing else can send while it runs.</summary>
    public ChannelPlan? StateSentLast => GivesBack ? null : Taken.Select(atom => atom.Channel).FirstOrDefault(state =>
        state.Model.Senders.Any(sender => sender.Method == Model.Name)
        && state.Model.Senders.All(sender => (sender.IsLast || sender.Method != Model.Name) && AlwaysHolds(sender.Method, state)));

    /// <summary>Whether its body can be made part of the matching step.</summary>
    public bool CanFold { get; set; }

    /// <summary>False if it needs two messages of one state channel.</summary>
    public bool CanFire => !Atoms.Any(atom => atom.Channel.IsSlot && atom.Siblings.Any());

    /// <summary>Whether its end must return borrowed messages, or free keys.</summary>
    public bool GivesBack => Atoms.Any(atom => atom.IsBorrow || atom.MakesHold);

    public bool RunsUserCode => Model.Guard is { RunsUserCode: true }
        || Model.Order.Any(key => key.RunsUserCode)
        || Atoms.Any(atom => atom.Model.AllPatterns.Any(pattern => pattern.RunsUserCode)
            || atom.Model.Size?.Least.Member is not null
            || atom.Model.Size?.Most?.Member is not null
            || atom.ComparesWithUserCode);

    /// <summary>The atoms whose messages the firing keeps.</summary>
    public IEnumerable<AtomPlan> Carried =>
        Atoms.Where(atom => !atom.IsAbsence && !atom.IsCounted && (IsDirect || atom.Channel.Storage != Storage.Count));

    public IEnumerable<AtomPlan> Taken => Atoms.Where(atom => atom.Model.Kind.Takes());

    /// <summary>The atom whose callers get the rule's result.</summary>
    public AtomPlan? Answered => Taken.FirstOrDefault(atom => atom.Model.ReplyName is null && atom.Channel.Model.ReplyType is not null);

    /// <summary>The atom whose message gives a variable the value that the rule and its guard see.</summary>
    public AtomPlan SourceOf(string variable)
    {
        AtomPlan[] standsIn = [.. Model.VariableNamed(variable).Atoms.Select(atom => Atoms[atom])];
        return standsIn.FirstOrDefault(atom => atom.Model.IsRequired) ?? standsIn[0];
    }

    public int CountTaken(ChannelPlan channel) => Taken.Count(atom => atom.Channel == channel);

    private bool AlwaysHolds(string method, ChannelPlan state) =>
        Class.Rules.Where(rule => rule.Model.Name == method).ToArray() is [_, ..] rules && rules.All(rule => rule.CountTaken(state) > 0);
}
