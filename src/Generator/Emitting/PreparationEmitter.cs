using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes all that a call works out about its message before it takes the lock: which atoms it fits, its hashes and its time.
/// </summary>
internal sealed class PreparationEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    /// <summary>A folded rule tests what it sends, too, and a durable rule that runs again tests its messages.</summary>
    private bool HasTestMethod => channel.Fits.Count > 0 && (channel.Model.IsDurable || Plan.Rules.Any(IsFoldedSender));

    public void Write()
    {
        if (HasTestMethod)
        {
            Code.Line($"arrival = {channel.Test}(arrival);");
        }
        else
        {
            channel.Fits.ForEach(WriteFit);
        }

        if (!channel.IsOpen)
        {
            WriteUnmatched();
            WriteHashes();
            WriteLimit();
        }

        WriteTime();
    }

    public void WriteTestMethod()
    {
        if (HasTestMethod)
        {
            using (Code.Block(
                $"{(channel.Model.IsDurable ? "public" : "private")} {channel.Message} {channel.Test}({channel.Message} arrival)"))
            {
                channel.Fits.ForEach(WriteFit);
                Code.Line("return arrival;");
            }
        }
    }

    private bool IsFoldedSender(RulePlan rule) => rule.CanFold && rule.Model.Method.Body!.Sends.Any(send => send.Channel == channel.Index);

    private void WriteFit(Fit fit)
    {
        AtomPlan atom = fit.FirstAtom;
        string guard = atom.Rule.HasGuardOnArrival ? $" when {atom.Rule.Model.Guard!.Text}"
            : fit == atom.OwnFit ? ""
            : ", and its part of the guard";
        guard = fit.HasOrderKeys ? ", and what are the keys of its order" : guard;
        Code.BlankLine();
        Code.Comment($"Does it fit {atom.Model.Text}{guard}? Asked once{(channel.IsOpen ? "" : ", outside the lock")}.");
        using (!fit.RunsUserCode && fit.DeclaresLocals ? Code.Block() : default)
        {
            Protect(fit.RunsUserCode, "Core", atom.Rule, "arrival", () =>
            {
                using (Code.If(fit.Condition))
                {
                    Code.Lines(fit.Extracts.Select(extract => $"arrival.{extract.Field.Name} = {extract.Expression};"));
                    if (fit.Distance is not null)
                    {
                        Code.Line($"arrival.{fit.DistanceField} = {fit.Distance};");
                    }

                    Code.Line($"arrival.{fit.Flag} = true;");
                }
            });
        }
    }

    private void WriteUnmatched()
    {
        Fit?[] fits = [.. channel.Atoms.Where(atom => !atom.IsAbsence).Select(atom => atom.OwnFit).Distinct()];
        if (channel.Model.Replies && !fits.Contains(null))
        {
            Code.If(Calls.All(fits.Select(fit => $"!arrival.{fit!.Flag}")) ?? "true", CallerOf(channel).Fail("Core.Unmatched(arrival)"));
        }
    }

    /// <summary>A key that cannot be hashed fails its own call, so even one that is not looked up yet is tried.</summary>
    private void WriteHashes()
    {
        foreach (KeyLookup lookup in channel.Lookups)
        {
            string hash = lookup.Table.RunsUserCode
                ? $"{R}UserCode.Hash(Core, {lookup.Key})"
                : $"global::System.Collections.Generic.EqualityComparer<{lookup.Table.KeyType}>.Default.GetHashCode({lookup.Key})";
            Code.Line($"int {lookup.Hash} = {hash};");
        }

        IEnumerable<(Fit? Fit, string Key)> others = channel.Atoms
            .SelectMany(atom =>
                atom.Keys.Where(key => !key.Type.HasPlainEquality).Select(key => (atom.Fit, Key: atom.Values[key.Name].In("arrival").Code)))
            .Where(other => !channel.Lookups.Exists(lookup => lookup.Key == other.Key));
        foreach ((Fit? fit, string key) in others.Distinct())
        {
            using (Code.If(Calls.All([channel.IsSlot ? "restoredAge == 0" : null, fit is null ? null : $"arrival.{fit.Flag}"])))
            {
                Code.Line($"{R}UserCode.CheckHash(Core, {key});");
            }
        }
    }

    private void WriteLimit()
    {
        if (channel.Model.LimitFrom is { } member)
        {
            Code.Line($"int {LimitEmitter.Local} = CheckLimit({Plan.Read(member)}, least: {(channel.Model.WaitsForRoom ? 1 : 0)}, "
                + $"{Literals.Of(member.Name)});");
        }
    }

    private void WriteTime()
    {
        // What goes back to an object that has stopped must not fail on a duration that no longer matters.
        string? isPutBack = channel.IsSlot ? "restoredAge != 0" : channel.ReturnsByCall ? "isReturning" : null;
        foreach (TimeoutPlan timeout in channel.Timeouts.Where(timeout => timeout.Varies))
        {
            Member member = timeout.Delay.Member!;
            string? isNeedless = timeout.Source is null
                ? isPutBack is null ? null : $"{isPutBack} && !Core.IsOpen"
                : timeout.Fit is null ? null : $"!arrival.{timeout.Fit.Flag}";
            string read =
                $"CheckDelay({timeout.Source?.In("arrival").Code ?? Plan.Read(member)}, {Literals.Of(member.Name + member.Path)})";
            Code.Line($"var {timeout.Local} = {(isNeedless is null ? "" : $"{isNeedless} ? default : ")}{read};");
            if (timeout.Saved is not null)
            {
                Code.Line($"arrival.{timeout.Saved} = {timeout.Local};");
            }
        }

        if (channel.Timeouts.Count > 0)
        {
            Code.Line("long now = ReadClock();");
        }
    }
}
