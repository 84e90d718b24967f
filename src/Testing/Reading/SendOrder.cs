using System.Reflection;

namespace JoinGen.Testing.Reading;

/// <summary>
/// Finds out whether code can tell that its one-way calls are made late. It can if it may use a shared variable after such a call,
/// and before it next waits for a reply.
/// </summary>
/// <param name="reach">Reads a method and all that it calls.</param>
internal sealed class SendOrder(Func<MethodBase, List<MethodFacts>> reach)
{
    private const Effect Shares = Effect.Reads | Effect.Writes | Effect.CallsDelegates;

    private readonly Dictionary<MethodBase, (bool Sends, bool Shares)> summaries = [];

    public bool SharesAfterSending(MethodFacts facts)
    {
        // Such as ForEach, which calls its delegate again and again.
        if (facts.Length == 0)
        {
            return facts.Own.Has(Effect.CallsDelegates);
        }

        return Enumerable.Range(0, facts.Length).Any(at => Sends(facts, at) && facts.Flow.Reaches(
            at,
            isGoal: later => MayShare(facts, later),
            stops: later => facts.CalledAt(later) is { } called && WaitsForEarlierCalls(called)));
    }

    private static bool IsOneWayChannel(MethodBase method) =>
        MethodFacts.IsChannel(method) && method is MethodInfo { ReturnType: var result } && result == typeof(void);

    private static bool WaitsForEarlierCalls(MethodBase called) =>
        MethodFacts.IsChannel(called) ? !IsOneWayChannel(called) : called.DeclaringType == typeof(Task) && called.Name == "Yield";

    private bool Sends(MethodFacts facts, int at) =>
        (facts.OwnEffectAt(at) & Effect.CallsDelegates) != 0 || (facts.CalledAt(at) is { } called && SummaryOf(called).Sends);

    private bool MayShare(MethodFacts facts, int at) =>
        (facts.OwnEffectAt(at) & Shares) != 0 || (facts.CalledAt(at) is { } called && SummaryOf(called).Shares);

    private (bool Sends, bool Shares) SummaryOf(MethodBase method)
    {
        if (!summaries.TryGetValue(method, out (bool Sends, bool Shares) summary))
        {
            List<MethodFacts> reached = reach(method);
            summary.Sends = reached.Exists(facts => IsOneWayChannel(facts.Method) || facts.Own.Has(Effect.CallsDelegates));
            summary.Shares = reached.Exists(facts => facts.Own.Has(Shares));
            summaries[method] = summary;
        }

        return summary;
    }
}
