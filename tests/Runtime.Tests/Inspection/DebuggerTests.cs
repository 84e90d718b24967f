using System.Diagnostics;
using System.Reflection;

namespace JoinGen.Runtime.Tests.Inspection;

public sealed partial class DebuggerTests
{
    [Fact]
    public void The_view_and_the_generated_field_expand_to_the_pending_messages()
    {
        var join = new Watched();
        Assert.Empty(Expand(Joins.Of(join)));
        join.Put(1);
        join.Put(2);
        Assert.Equal(["Put(1)", "Put(2)"], Expand(Joins.Of(join)));

        IEnumerable<object> fields = typeof(Watched).GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Select(field => field.GetValue(join)).OfType<object>();
        Assert.Equal(["Put(1)", "Put(2)"], Expand(Assert.Single(fields, field => ProxyOf(field) is not null)));
    }

    [Fact]
    public async Task It_works_while_a_thread_is_stopped_in_a_guard()
    {
        var join = new Watched();
        var gate = new Gate();
        join.Put(1);
        Task stopped = Threads.Start(() => join.Check(() =>
        {
            gate.Pass();
            return false;
        }));
        await gate.Reached;
        string[] shown = await Threads.Start(() => Expand(Joins.Of(join)));
        gate.Open();
        await stopped;
        Assert.Contains("Put(1)", shown);
    }

    private static DebuggerTypeProxyAttribute? ProxyOf(object target) => target.GetType().GetCustomAttribute<DebuggerTypeProxyAttribute>(inherit: true);

    /// <summary>Does what a debugger does when a value is expanded.</summary>
    private static string[] Expand(object target)
    {
        Type proxy = Type.GetType(ProxyOf(target)!.ProxyTypeName, throwOnError: true)!;
        PropertyInfo items = Assert.Single(proxy.GetProperties());
        Assert.Equal(DebuggerBrowsableState.RootHidden, items.GetCustomAttribute<DebuggerBrowsableAttribute>()?.State);
        return ((PendingMessage[])items.GetValue(Activator.CreateInstance(proxy, target))!).Texts();
    }

    private sealed partial class Watched
    {
        [Join] public partial void Put(int n);
        [Join] public partial void Check(Func<bool> test);

        [When("Put(n) & Check(test) when n > 0 && test()")]
        private void Pass() { }
    }
}
