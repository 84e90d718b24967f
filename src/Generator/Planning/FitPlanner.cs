using JoinGen.Generator.Emitting;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Gives an atom its <see cref="Fit"/>, and each of its variables a place.</summary>
internal static class FitPlanner
{
    public static void Plan(ClassPlan plan, AtomPlan atom)
    {
        ChannelPlan channel = atom.Channel;
        RulePlan rule = atom.Rule;
        var lowering = new PatternLowering(plan, atom);
        // A claim looks its key up, so of its pattern only a variable is left.
        IEnumerable<Pattern> arguments =
            atom.Model.Arguments.Select(argument => atom.IsClaim && argument is not VariablePattern ? AnyPattern.Instance : argument);
        List<string> tests = [.. arguments.SelectMany((argument, i) =>
            lowering.Lower(argument, new Value($"arrival.{channel.Parts[i]}", channel.Model.Parameters[i].Type, IsField: false)))];
        bool runsUserCode = lowering.RunsUserCode;
        if (atom.Model.TokenName is { } token)
        {
            channel.TokenField ??= channel.MessageNames.New("Token");
            lowering.Variables[token] = new Value($"arrival.{channel.TokenField}", rule.Model.VariableNamed(token).Type, IsField: false);
        }

        if (rule.HasGuardOnArrival)
        {
            tests.Add(Calls.Guard(plan, rule, variable => lowering.Variables[variable.Name].As(variable.Type)));
            runsUserCode |= rule.Model.Guard!.RunsUserCode;
        }

        if (tests.Count > 0)
        {
            string condition = string.Join(" && ", tests);
            string? distance = atom.IsAbsence || lowering.Distances.Count == 0 ? null : string.Join(" + ", lowering.Distances);
            atom.OwnFit = atom.Fit = FitFor(atom, condition, distance, runsUserCode, lowering.DeclaresLocals);
        }

        foreach (KeyValuePair<string, Value> variable in lowering.Variables)
        {
            atom.Values[variable.Key] = Place(atom, variable.Key, variable.Value);
        }

        foreach (SharedVariable shared in rule.SharedVariables.Where(shared => shared.Atom == atom.Position))
        {
            atom.Values[shared.Name] = atom.Values[shared.InPlaceOf];
        }

        AddGuardParts(atom);
        if (atom.OrderKeys.Count > 0)
        {
            AddOrderKeys(plan, atom);
        }

        if (atom.Model.Delay is { } delay)
        {
            atom.Timeout = TimeoutFor(plan, atom, delay);
        }
    }

    private static TimeoutPlan TimeoutFor(ClassPlan plan, AtomPlan atom, Amount delay)
    {
        ChannelPlan channel = atom.Channel;
        bool isHurried = atom.Model is { Kind: AtomKind.Take, Size: { } size } && size.Most != size.Least;
        Value? source = delay.Member is { Kind: MemberKind.Variable } variable ? atom.Values[variable.Name] : null;
        if (channel.Timeouts.Find(other =>
            other.Delay == delay && other.Source == source && other.Fit == atom.Fit && other.IsHurried == isHurried) is { } same)
        {
            return same;
        }

        string field = plan.Names.New(atom.Local + "Deadlines");
        string onDue = plan.Names.New($"On{NameScope.Pascal(atom.Local)}Due");
        var timeout = new TimeoutPlan(delay, atom.Fit, isHurried, field, plan.Names.New(atom.Local + "Delay"), onDue)
        {
            Source = source,
            Saved = delay.Member is not null && (channel.NeedsHolds || channel.Model.WaitsForRoom)
                ? channel.MessageNames.New("Delay")
                : null,
        };
        channel.Timeouts.Add(timeout);
        return timeout;
    }

    /// <summary>A message that the guard would always refuse is then in no index, and no search passes it.</summary>
    private static void AddGuardParts(AtomPlan atom)
    {
        string[] parts = [.. atom.Rule.Conjuncts
            .Where(atom.CanTest)
            .Select(part => $"({part.Template!.Fill(variable => atom.Read(variable.Name, "arrival", variable.Type))})")];
        if (parts.Length > 0)
        {
            Fit? own = atom.OwnFit;
            atom.Fit = FitFor(
                atom,
                Calls.All([own is null ? null : $"arrival.{own.Flag}", .. parts])!,
                own?.Distance is null ? null : $"arrival.{own.DistanceField}",
                runsUserCode: false);
        }
    }

    /// <summary>A message whose key cannot be computed does not fit. Nor does a NaN that a comparison would always refuse.</summary>
    private static void AddOrderKeys(ClassPlan plan, AtomPlan atom)
    {
        string Read(Parameter variable) => atom.Read(variable.Name, "arrival", variable.Type);
        OrderKey first = atom.OrderKeys[0];
        bool refusesNaN = first.Type.Identity is "float" or "double"
            && atom.Rule.OpenConjuncts.Any(part => GuardPlanner.BoundOf(part, atom) is not null);
        string? isNumber = refusesNaN ? $"!double.IsNaN({Read(first.Expression.Variables[0])})" : null;
        string? condition = Calls.All([atom.Fit is null ? null : $"arrival.{atom.Fit.Flag}", isNumber]);
        string? distance = atom.HasDistance ? $"arrival.{atom.Fit!.DistanceField}" : null;
        var fit = new Fit(atom, condition ?? "true", distance, atom.OrderKeys.Any(key => key.RunsUserCode)) { HasOrderKeys = true };
        List<(OrderKey, string)> fields = [];
        foreach ((OrderKey key, string method) in atom.Rule.Model.Order
            .Zip(atom.Rule.OrderMethods, (key, method) => (key, method))
            .Where(pair => pair.key.Atom == atom.Position))
        {
            var field = new Parameter(atom.Channel.MessageNames.New($"KeyFor{NameScope.Pascal(atom.Rule.Model.Name)}"), key.Type);
            fit.Extracts.Add(($"owner.{method}({Calls.List(key.Expression.Variables.Select(Read))})", field));
            fields.Add((key, field.Name));
        }

        atom.Fit = Register(atom, fit);
        atom.Ordering = new OrderPlan(plan.Names.New(NameScope.Pascal(atom.Local) + "Place"), [atom], fields);
    }

    private static Fit FitFor(AtomPlan atom, string condition, string? distance, bool runsUserCode, bool declaresLocals = false)
    {
        if (atom.Channel.Fits.Find(other => other.Condition == condition && other.Distance == distance && !other.HasOrderKeys) is { } same)
        {
            return same;
        }

        return Register(atom, new Fit(atom, condition, distance, runsUserCode) { DeclaresLocals = declaresLocals });
    }

    private static Fit Register(AtomPlan atom, Fit fit)
    {
        if (!atom.Channel.IsDirect)
        {
            string rule = NameScope.Pascal(atom.Rule.Model.Name);
            fit.Flag = atom.Channel.MessageNames.New("Fits" + rule);
            fit.DistanceField = fit.Distance is null ? "" : atom.Channel.MessageNames.New("DistanceFor" + rule);
            atom.Channel.Fits.Add(fit);
        }

        return fit;
    }

    private static Value Place(AtomPlan atom, string variable, Value value)
    {
        ChannelPlan channel = atom.Channel;
        if (channel.Parts.Append(channel.TokenField).FirstOrDefault(part => value.Code == $"arrival.{part}") is { } argument)
        {
            return new Value(argument, value.Type, IsField: true);
        }

        if (channel.IsDirect)
        {
            return value;
        }

        Parameter? field = atom.Fit!.Extracts.Find(extract => extract.Expression == value.Code).Field;
        if (field is null)
        {
            field = new Parameter(channel.MessageNames.New(NameScope.Pascal(variable)), value.Type);
            atom.Fit.Extracts.Add((value.Code, field));
        }

        return new Value(field.Name, field.Type, IsField: true);
    }
}
