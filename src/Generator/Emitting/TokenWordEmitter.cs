namespace JoinGen.Generator;

/// <summary>Writes the lock-free matching of a group whose counts are packed in one word.</summary>
internal sealed class TokenWordEmitter(ClassPlan plan, CodeWriter code, GroupPlan group) : Emitter(plan, code)
{
    private int Bits => 63 / group.Channels.Count;

    private string Mask => $"0x{(1UL << Bits) - 1:X}";

    public void WriteCall(ChannelPlan called)
    {
        Code.BlankLine();
        using (Code.Block("while (TryRead(out long counts))"))
        {
            RulePlan? previous = null;
            foreach (RulePlan rule in called.Atoms.Select(atom => atom.Rule).Distinct())
            {
                (ChannelPlan Channel, int Count)[] needs =
                    [.. group.Channels.Select(channel => (channel, Count: rule.CountTaken(channel) - (channel == called ? 1 : 0))).Where(need => need.Count > 0)];
                Introduce(rule, previous);
                previous = rule;
                using (Code.If(Calls.All(needs.Select(need => $"{Read(need.Channel)} >= {need.Count}")) ?? "true"))
                {
                    string left = "counts" + string.Concat(needs.Select(need => $" - ({need.Count}L << {Shift(need.Channel)})"));
                    string fire = $"TryFire(counts, {left}, {FiringEmitter.Rent(rule, "Core", _ => "")})";
                    Code.If(rule.IsTrivial ? $"{new InCallEmitter(Plan, Code, called, rule).Condition("Core")} ? TrySwap(counts, {left}) : {fire}" : fire, "return;");
                    Code.Line("continue;");
                }
            }

            Code.If($"{Read(called)} == {Mask}", "break;");
            Code.If($"TrySwap(counts, counts + (1L << {Shift(called)}))", "return;");
        }

        Code.Comment("The count has outgrown its bits, or the word is frozen.");
    }

    public void WritePacking()
    {
        Code.BlankLine();
        using (Code.Block("private void Unpack()"))
        {
            Code.Line("long counts = Freeze();");
            foreach (ChannelPlan channel in group.Channels)
            {
                Code.Line($"{channel.Field} += {Read(channel)};");
            }
        }

        using (Code.Block("private void PackIfSmall()"))
        {
            Code.If(
                $"Core.IsOpen && ({string.Join(" | ", group.Channels.Select(channel => channel.Field))}) <= {Mask} / 2",
                $"Thaw({string.Join(" | ", group.Channels.Select(channel => $"{channel.Field} << {Shift(channel)}"))});",
                $"{string.Concat(group.Channels.Select(channel => channel.Field + " = "))}0;");
        }
    }

    private int Shift(ChannelPlan channel) => group.Channels.TakeWhile(other => other != channel).Count() * Bits;

    private string Read(ChannelPlan channel) => $"(counts >> {Shift(channel)} & {Mask})";
}
