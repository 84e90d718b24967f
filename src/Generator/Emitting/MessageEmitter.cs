using JoinGen.Generator.Planning;
using JoinGen.Model;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the struct that holds one call of a channel.</summary>
internal sealed class MessageEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    public void Write()
    {
        EquatableArray<Parameter> parameters = channel.Model.Parameters;
        var scope = new NameScope(channel.Parts);
        string[] names = [.. channel.Parts.Select(part => scope.New(NameScope.Camel(part)))];
        string arguments = parameters.Count == 0
            ? ""
            : $"({Calls.List(parameters.Zip(names, (parameter, name) => $"{parameter.Type.Code} {name}"))})";
        Code.BlankLine();
        using (Code.Block($"public struct {channel.Message}{arguments} : "
            + $"{(channel.Model.IsDurable ? Calls.Durable + "IDurableMessage" : R + "IMessage")}"))
        {
            for (int i = 0; i < parameters.Count; i++)
            {
                Code.Line($"public {parameters[i].Type.Code} {channel.Parts[i]} = {names[i]};");
            }

            if (channel.Model.Replies)
            {
                Code.Line($"public {CallerOf(channel).WaiterType} Caller;");
            }

            if (channel.Model.IsDurable)
            {
                Code.Line($"public object? {channel.Tag};");
                Code.Line($"readonly object? {Calls.Durable}IDurableMessage.Tag => {channel.Tag};");
            }

            if (channel.IsOpen)
            {
                Code.Line("public int Origin; // The slot of the message in its channel, of which this is a copy.");
            }

            if (channel.TokenField is not null)
            {
                Code.Line($"public {Calls.Token} {channel.TokenField};");
            }

            if (channel.Holds is not null)
            {
                Code.Line($"public {R}Hold {channel.Holds.Field};");
            }

            Code.Lines(channel.Timeouts
                .Select(timeout => timeout.Saved)
                .OfType<string>()
                .Select(saved => $"public global::System.TimeSpan {saved};"));
            channel.Indexes.FindAll(index => index.Table is not null).ForEach(index => Code.Line($"public int {index.EntryField};"));
            channel.Fits.ForEach(WriteFit);
            Code.BlankLine();
            Code.Line($"readonly int {R}IMessage.Channel => {channel.Index};");
            if (channel.Model.Replies)
            {
                Code.Line($"readonly {R}Waiter {R}IMessage.Caller => Caller;");
            }

            Code.Line($"readonly object?[] {R}IMessage.GetArguments() => [{Calls.List(channel.Parts)}];");
            WriteKeys();
        }
    }

    /// <summary>Only <c>Explain</c> asks for keys, and only where a caller can wait.</summary>
    private void WriteKeys()
    {
        AtomPlan[] atoms = [.. channel.Atoms.Where(atom => atom.OwnFit is not null || atom.Keys.Count > 0 || atom.FixedKey is not null)];
        if (channel.IsDirect || atoms.Length == 0 || !channel.Matcher!.Channels.Any(other => other.Model.Replies))
        {
            return;
        }

        using (Code.Block($"readonly object?[]? {R}IMessage.GetKeys(int rule, int atom) => (rule, atom) switch", close: "};"))
        {
            foreach (AtomPlan atom in atoms)
            {
                string keys = atom.FixedKey is not null
                    ? "null"
                    : $"[{Calls.List(atom.Keys.Select(key => atom.Read(key.Name, "this", key.Type)))}]";
                Code.Line(
                    $"({atom.Rule.Index}, {atom.Position}) => {(atom.OwnFit is null ? keys : $"{atom.OwnFit.Flag} ? {keys} : null")},");
            }

            Code.Line("_ => [],");
        }
    }

    private void WriteFit(Fit fit)
    {
        Code.BlankLine();
        Code.Comment($"What the test against {fit.FirstAtom.Model.Text} found on arrival.");
        Code.Line($"public bool {fit.Flag};");
        if (fit.Distance is not null)
        {
            Code.Line($"public long {fit.DistanceField};");
        }

        foreach ((_, Parameter field) in fit.Extracts)
        {
            Code.Line($"public {field.Type.Code} {field.Name};");
        }
    }
}
