using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the struct that holds one call of a channel.</summary>
internal sealed class MessageEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    public void Write()
    {
        EquatableArray<Parameter> parameters = channel.Model.Parameters;
        string arguments = parameters.Count == 0 ? "" : $"({Calls.List(parameters.Select((parameter, i) => $"{parameter.Type.Code} _{i + 1}"))})";
        Code.BlankLine();
        using (Code.Block($"public struct {channel.Message}{arguments} : {R}IMessage"))
        {
            for (int i = 0; i < parameters.Count; i++)
            {
                Code.Line($"public {parameters[i].Type.Code} {channel.Parts[i]} = _{i + 1};");
            }

            if (channel.Model.Replies)
            {
                Code.Line($"public {CallerOf(channel).WaiterType} Caller;");
            }

            channel.Fits.ForEach(WriteFit);
            Code.BlankLine();
            Code.Line($"readonly int {R}IMessage.Channel => {channel.Index};");
            if (channel.Model.Replies)
            {
                Code.Line($"readonly {R}Waiter {R}IMessage.Caller => Caller;");
            }

            Code.Line($"readonly object?[] {R}IMessage.GetArguments() => [{Calls.List(channel.Parts)}];");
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
