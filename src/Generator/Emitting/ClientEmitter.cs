using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>
/// Writes the methods of a durable class's client. They extend a type of the library, since a generated type could not be
/// a parameter of another channel: no generator sees what one writes.
/// </summary>
internal sealed class ClientEmitter(ClassPlan plan, CodeWriter code, Durability durability) : Emitter(plan, code)
{
    public void Write()
    {
        Code.Line($"/// <summary>The channels of <see cref=\"{OwnerType}\"/>, for callers anywhere in a cluster.</summary>");
        using (Code.Block(durability.ClientClass))
        {
            foreach (RemoteChannel channel in durability.Channels.Where(channel => channel.Access is not null))
            {
                WriteMethod(Plan.Channels[channel.Index], channel);
            }
        }
    }

    private void WriteMethod(ChannelPlan channel, RemoteChannel remote)
    {
        Channel model = channel.Model;
        var names = new NameScope(model.Parameters.Select(parameter => parameter.Name));
        string token = Symbols.Escape(model.Token ?? names.New("cancellationToken")), client = names.New(model.Token == "client" ? "target" : "client");
        string reply = model.ReplyType is { } type ? $"<{type.Code}>" : "";
        IEnumerable<string> parameters = model.Parameters.Select((parameter, i) => $"{parameter.Type.Code} {Symbols.Escape(parameter.Name)}{remote.Defaults[i]}");
        Code.BlankLine();
        ChannelDocs.Write(Code, channel);
        Code.Line($"{remote.Access} static {Calls.Tasks}Task{reply} {Symbols.Escape(model.Name)}({Calls.List([$"this global::JoinGen.Orleans.JoinClient<{OwnerType}> {client}", .. parameters, $"{Calls.Token} {token} = default"])})");
        Code.Line($"    => {Calls.Durable}Sites.CallAsync<{OwnerType}, {model.ReplyType?.Code ?? "object"}>({client}, {channel.Index}, [{Calls.List(model.Parameters.Select(parameter => Symbols.Escape(parameter.Name)))}], {token});");
    }
}
