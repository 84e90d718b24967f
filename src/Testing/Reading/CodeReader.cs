using System.Collections.Concurrent;
using System.Reflection;

namespace JoinGen.Testing.Reading;

/// <summary>Finds what a task or a rule may do to shared variables, from its IL and that of all that it calls.</summary>
internal static class CodeReader
{
    /// <summary>Code that reaches more methods than this may do anything.</summary>
    private const int MostMethods = 2_000;

    private const int MostNestedCaptures = 8;
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConcurrentDictionary<MethodBase, MethodFacts> Facts = [];
    private static readonly ConcurrentDictionary<MethodBase, CodeEffect> Reachable = [];
    private static readonly ConcurrentDictionary<MethodBase, HashSet<FieldInfo>> NamedFields = [];
    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Captures = [];

    public static CodeEffect Of(Delegate work) => Conclude(WithCaptures(work, depth: 0));

    public static HashSet<FieldInfo> FieldsNamedBy(MethodBase method) =>
        NamedFields.GetOrAdd(method, static root => [.. Reach(root).SelectMany(facts => facts.Fields)]);

    /// <summary>Reads the method of a rule, for <see cref="WithArguments"/>.</summary>
    public static CodeEffect OfRule(Type? owner, string name)
    {
        MethodInfo[] rules = [.. (owner?.GetMember(name, AnyMember) ?? [])
            .OfType<MethodInfo>()
            .Where(method => method.IsDefined(typeof(WhenAttribute), inherit: false))];
        CodeEffect reading = rules is [] || rules.Any(rule => rule is { IsVirtual: true, IsFinal: false }) ? Effect.Anything : Effect.None;
        return rules.Aggregate(reading, (all, rule) => all | Reachable.GetOrAdd(rule, Walk));
    }

    /// <summary>The effect of one firing of a rule, which may call the delegates that it is given.</summary>
    public static CodeEffect WithArguments(CodeEffect rule, IEnumerable<object?> arguments) =>
        Conclude(arguments.OfType<Delegate>().Aggregate(rule, (all, argument) => all | WithCaptures(argument, depth: 0)));

    public static CodeEffect Conclude(CodeEffect reading)
    {
        if (reading.Has(Effect.CallsDelegates) && reading.Has(Effect.LoadsDelegates))
        {
            reading |= Effect.Anything;
        }

        // Whether such an await pauses decides whether others can come between two uses of a variable. So the code sees when tasks end.
        return reading.Has(Effect.AwaitsOthers) && reading.Has(Effect.Reads | Effect.Writes) ? reading | Effect.Unknown : reading;
    }

    private static CodeEffect WithCaptures(Delegate work, int depth)
    {
        if (!work.HasSingleTarget || depth > MostNestedCaptures)
        {
            return Effect.Anything;
        }

        CodeEffect reading = Reachable.GetOrAdd(work.Method, Walk);
        return reading.Has(Effect.CallsDelegates) ? reading | OfCaptures(work.Target, work, depth) : reading;
    }

    /// <summary>The effects of the delegates among the variables that a lambda has captured.</summary>
    private static CodeEffect OfCaptures(object? closure, Delegate asking, int depth)
    {
        CodeEffect reading = Effect.None;
        foreach (FieldInfo field in closure is null ? [] : Captures.GetOrAdd(closure.GetType(), FieldsThatLeadToCode))
        {
            object? value = field.GetValue(closure);
            if (value is not Delegate captured)
            {
                reading |= OfCaptures(value, asking, depth);
            }
            else if (captured.Target == asking.Target && captured.HasSingleTarget)
            {
                // Its captures are the ones being gone through.
                reading |= Reachable.GetOrAdd(captured.Method, Walk);
            }
            else
            {
                reading |= WithCaptures(captured, depth + 1);
            }
        }

        return reading;
    }

    private static FieldInfo[] FieldsThatLeadToCode(Type type) => !FixedFields.IsClosure(type) ? [] :
    [
        .. from field in type.GetFields(AnyMember)
           where field.FieldType.IsAssignableTo(typeof(Delegate)) || FixedFields.IsClosure(field.FieldType)
           where !field.Name.StartsWith("<>9", StringComparison.Ordinal)
           select field,
    ];

    private static CodeEffect Walk(MethodBase root)
    {
        List<MethodFacts> reached = Reach(root);
        CodeEffect beyond = reached.Count > MostMethods ? Effect.Anything : Effect.None;
        CodeEffect whole = reached.Aggregate(beyond, (all, facts) => all | facts.Own);
        whole |= new CodeEffect(Effect.None, OutsideCall: OutsideCallBehindInterfaces(reached));

        // Calls are never postponed for unknown code, so the costly question can be left out.
        bool sharesAfterSending = whole.Has(Effect.Unknown) || reached.Exists(new SendOrder(Reach).SharesAfterSending);
        return sharesAfterSending ? whole | Effect.SharesAfterSending : whole;
    }

    /// <summary>No reading tells where an interface call goes. But it may go to any object that the code has made.</summary>
    private static string? OutsideCallBehindInterfaces(List<MethodFacts> reached)
    {
        IEnumerable<string?> calls =
            from type in reached.SelectMany(facts => facts.Made).Distinct()
            from method in type.GetMethods(AnyMember)
            where method.IsVirtual && KnownCalls.IsTask(method.ReturnType)
            from facts in Reach(method)
            select facts.Own.OutsideCall;
        try
        {
            return calls.FirstOrDefault(call => call is not null);
        }
        catch (Exception exception) when (exception is TypeLoadException or IOException)
        {
            // A method of such a class names an assembly that is missing.
            return null;
        }
    }

    /// <summary>Reads a method and all that it calls. It stops at one more than <see cref="MostMethods"/>.</summary>
    private static List<MethodFacts> Reach(MethodBase root)
    {
        List<MethodFacts> reached = [];
        HashSet<MethodBase> seen = [root];
        Stack<MethodBase> unread = new([root]);
        while (reached.Count <= MostMethods && unread.TryPop(out MethodBase? method))
        {
            MethodFacts facts = Facts.GetOrAdd(method, static method => new MethodFacts(method));
            reached.Add(facts);
            foreach (MethodBase callee in facts.Callees.Where(seen.Add))
            {
                unread.Push(callee);
            }
        }

        return reached;
    }
}
