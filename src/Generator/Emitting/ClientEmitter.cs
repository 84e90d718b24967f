using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes the methods of a durable class's client. They extend a type of the library, since a generated type could not be
/// a parameter of another channel: no generator sees what one writes.
/// </summary>
internal sealed class ClientEmitter(ClassPlan plan, CodeWriter code, Durability durability) : Emitter(plan, code)
{
    private const string Orleans = "global::JoinGen.Orleans.";

    private static readonly Operation[] Operations =
    [
        new("OnCommit", IsAsync: false, []),
        new("WithId", IsAsync: false, [("string", "id")]),
        new("RetryAsync", IsAsync: true, [(Orleans + "StoredMessage", "message")]),
        new("DiscardAsync", IsAsync: true, [(Orleans + "StoredMessage", "message")]),
        new("DeleteAsync", IsAsync: true, []),
    ];

    public void Write()
    {
        Code.Line($"/// <summary>The channels of <see cref=\"{OwnerType}\"/>, for callers anywhere in a cluster.</summary>");
        using (Code.Block(durability.ClientClass))
        {
            RemoteChannel[] visible = [.. durability.Channels.Where(channel => channel.Access is not null)];
            foreach (RemoteChannel channel in visible)
            {
                WriteMethod(Plan.Channels[channel.Index], channel);
            }

            // A channel keeps its name: a call of it must never come to mean, say, deleting the object.
            foreach (Operation operation in Operations.Where(operation =>
                !visible.Any(channel => Plan.Channels[channel.Index].Model.Name == operation.Name)))
            {
                WriteOperation(operation);
            }
        }
    }

    private void WriteOperation(Operation operation)
    {
        string client = $"{Orleans}JoinClient<{OwnerType}>";
        string[] parameters = [$"this {client} client", .. operation.Parameters.Select(parameter => $"{parameter.Type} {parameter.Name}")];
        string[] arguments = ["client", .. operation.Parameters.Select(parameter => parameter.Name)];
        Code.BlankLine();
        Code.Line($"/// <inheritdoc cref=\"{Orleans}JoinClients.{operation.Name}\"/>");
        Code.Line(operation.IsAsync
            ? $"public static {Calls.Tasks}Task "
                + $"{operation.Name}({Calls.List([.. parameters, $"{Calls.Token} cancellationToken = default"])})"
            : $"public static {client} {operation.Name}({Calls.List(parameters)})");
        string passed = Calls.List(operation.IsAsync ? [.. arguments, "cancellationToken"] : arguments);
        Code.Line($"    => {Orleans}JoinClients.{operation.Name}({passed});");
    }

    private void WriteMethod(ChannelPlan channel, RemoteChannel remote)
    {
        Channel model = channel.Model;
        var names = new NameScope(model.Parameters.Select(parameter => parameter.Name));
        string token = Symbols.Escape(model.Token ?? names.New("cancellationToken"));
        string client = names.New(model.Token == "client" ? "target" : "client");
        string reply = model.ReplyType is { } type ? $"<{type.Code}>" : "";
        IEnumerable<string> parameters =
            model.Parameters.Select((parameter, i) => $"{parameter.Type.Code} {Symbols.Escape(parameter.Name)}{remote.Defaults[i]}");
        Code.BlankLine();
        ChannelDocs.Write(Code, channel);
        string receiver = $"this global::JoinGen.Orleans.JoinClient<{OwnerType}> {client}";
        Code.Line($"{remote.Access} static {Calls.Tasks}Task{reply} "
            + $"{Symbols.Escape(model.Name)}({Calls.List([receiver, .. parameters, $"{Calls.Token} {token} = default"])})");
        Code.Line($"    => {Calls.Durable}Sites.CallAsync<{OwnerType}, {model.ReplyType?.Code ?? "object"}>({client}, {channel.Index}, "
            + $"[{Calls.List(model.Parameters.Select(parameter => Symbols.Escape(parameter.Name)))}], {token});");
    }

    /// <summary>A method of <c>JoinClients</c>.</summary>
    private sealed record Operation(string Name, bool IsAsync, (string Type, string Name)[] Parameters);
}
