using System.Reflection;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The objects of a net, running the generator's code.</summary>
internal sealed class CompiledNet : INet
{
    private readonly ManualScheduler scheduler = new();
    private readonly Dictionary<int, IDisposable> attachments = [];
    private readonly JoinNet net;

    // Objects and open channels.
    private readonly Dictionary<string, object> named = [];

    public CompiledNet(JoinNet net, Assembly assembly)
    {
        this.net = net;
        foreach ((int i, NetObject item) in net.Objects.Index())
        {
            Type type = assembly.GetType(item.Class.Name, throwOnError: true)!;
            object instance = named[NetObject.NameOf(i)] = Activator.CreateInstance(type, scheduler, TimeProvider.System)!;
            type.GetField("Log")!.SetValue(instance, (string rule, object?[] arguments) => Firings.Add(CSharpText.Call($"{NetObject.NameOf(i)}.{rule}", arguments)));
            foreach ((Channel member, Channel held) in item.Holds)
            {
                PropertyInfo property = type.GetProperty(member.Name)!;
                named.TryAdd(held.Name, property.GetValue(instance)!);
                property.SetValue(instance, named[held.Name]);
            }
        }
    }

    public List<string> Firings { get; } = [];

    public void Attach(int index) => attachments[index] = attachments.GetValueOrDefault(index) ?? Joins.Attach(named[NetObject.NameOf(index)]);

    public void Detach(int index)
    {
        attachments.Remove(index, out IDisposable? attachment);
        attachment?.Dispose();
    }

    public Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token) => channel.Name.Split('.') is [string owner, string method]
        ? CompiledCall.Make(named[owner], method, channel, arguments, token)
        : CompiledCall.Make(named[channel.Name], channel.Replies ? "CallAsync" : "Send", channel, AsMessage(channel, arguments), token);

    public void Advance(TimeSpan time) => throw new NotSupportedException();

    public bool RunScheduledRule() => scheduler.RunOne();

    public IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending() =>
        from channel in net.Whole.Channels
        let path = channel.Name.Split('.')
        from message in Joins.Of(named[path[0]]).Pending()
        where channel.IsOpen || message.Channel == path[1]
        select (channel.Name, message.Arguments);

    private static object?[] AsMessage(Channel channel, object?[] arguments) => arguments.Length == 1 || (arguments.Length == 0 && !channel.Replies) ? arguments
        : [typeof(ValueTuple).GetMethods().Where(method => method.Name == nameof(ValueTuple.Create) && method.GetParameters().Length == arguments.Length)
            .Select(method => method.IsGenericMethod ? method.MakeGenericMethod(channel.Parameters) : method).Single().Invoke(null, arguments)];
}
