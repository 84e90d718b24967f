using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Gives an atom its <see cref="Fit"/>, and each of its variables a place.</summary>
internal static class FitPlanner
{
    public static void Plan(ClassPlan plan, AtomPlan atom)
    {
        ChannelPlan channel = atom.Channel;
        RulePlan rule = atom.Rule;
        var lowering = new PatternLowering(plan, atom);
        // A claim looks its key up, so of its pattern only a variable is left.
        IEnumerable<Pattern> arguments = atom.Model.Arguments.Select(argument => atom.IsClaim && argument is not VariablePattern ? AnyPattern.Instance : argument);
        List<string> tests = [.. arguments.SelectMany((argument, i) => lowering.Lower(argument, new Value($"arrival.{channel.Parts[i]}", channel.Model.Parameters[i].Type, IsField: false)))];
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

        AddGuardParts(atom);
        if (atom.Model.Delay is { } delay)
        {
            atom.Timeout = TimeoutFor(plan, atom, delay);
        }
    }

    private static Timeout TimeoutFor(ClassPlan plan, AtomPlan atom, Amount delay)
    {
        ChannelPlan channel = atom.Channel;
        bool isHurried = atom.Model is { Kind: AtomKind.Take, Size: { } size } && size.Most != size.Least;
        Value? source = delay.Member is { Kind: MemberKind.Variable } variable ? atom.Values[variable.Name] : null;
        if (channel.Timeouts.Find(other => other.Delay == delay && other.Source == source && other.Fit == atom.Fit && other.IsHurried == isHurried) is { } same)
        {
            return same;
        }

        string field = plan.Names.New(atom.Local + "Deadlines");
        string onDue = plan.Names.New($"On{NameScope.Pascal(atom.Local)}Due");
        var timeout = new Timeout(delay, atom.Fit, isHurried, field, plan.Names.New(atom.Local + "Delay"), onDue)
        {
            Source = source,
            Saved = delay.Member is not null && (channel.NeedsHolds || channel.Model.WaitsForRoom) ? channel.MessageNames.New("Delay") : null,
        };
        channel.Timeouts.Add(timeout);
        return timeout;
    }

    /// <summary>A message that the guard would always refuse is then in no index, and no search passes it.</summary>
    private static void AddGuardParts(AtomPlan atom)
    {
        string[] parts = [.. (atom.Rule.Model.Guard?.Conjuncts ?? []).Where(atom.CanTest).Select(part => $"({part.Template!.Fill(variable => atom.Read(variable.Name, "arrival", variable.Type))})")];
        if (parts.Length > 0)
        {
            Fit? own = atom.OwnFit;
            atom.Fit = FitFor(atom, Calls.All([own is null ? null : $"arrival.{own.Flag}", .. parts])!, own?.Distance is null ? null : $"arrival.{own.DistanceField}", runsUserCode: false);
        }
    }

    private static Fit FitFor(AtomPlan atom, string condition, string? distance, bool runsUserCode, bool declaresLocals = false)
    {
        if (atom.Channel.Fits.Find(other => other.Condition == condition && other.Distance == distance) is { } same)
        {
            return same;
        }

        var fit = new Fit(atom, condition, distance, runsUserCode) { DeclaresLocals = declaresLocals };
        if (!atom.Channel.IsDirect)
        {
            string rule = NameScope.Pascal(atom.Rule.Model.Name);
            fit.Flag = atom.Channel.MessageNames.New("Fits" + rule);
            fit.DistanceField = distance is null ? "" : atom.Channel.MessageNames.New("DistanceFor" + rule);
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
