using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace JoinGen.Testing.Reading;

/// <summary>The effects of the methods of .NET and of JoinGen, whose code is not read. Whatever is not listed here is unknown.</summary>
internal static class KnownCalls
{
    private static readonly ConditionalWeakTable<Assembly, StrongBox<bool>> FrameworkAssemblies = [];

    public static bool IsFramework(Type type) =>
        FrameworkAssemblies.GetValue(type.Assembly, static assembly => new(IsFramework(assembly))).Value || IsGeneratedMonitor(type);

    /// <summary>Whether it is the class through which a test project's <c>lock</c> comes to the explorer.</summary>
    public static bool IsGeneratedMonitor(Type? type) => type is { Name: nameof(Monitor), Namespace: "System.Threading", IsPublic: false };

    /// <summary>Whether its values never change, and none of its methods runs user code.</summary>
    public static bool IsPlain(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || type == typeof(decimal) || type == typeof(TimeSpan);

    public static bool IsTask(Type type) =>
        type.IsAssignableTo(typeof(Task))
            || type == typeof(ValueTask)
            || (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ValueTask<>));

    public static bool MakesSequence(MethodBase method) => method.DeclaringType == typeof(Enumerable) && method.Name is "Range" or "Repeat";

    /// <summary>Whether a call is to a test framework, and only compares numbers, strings or the like.</summary>
    public static bool IsPlainAssertion(MethodBase called, MethodBase caller) =>
        called is { IsStatic: true, DeclaringType.FullName: var name }
        && name is "Xunit.Assert" or "NUnit.Framework.Assert" or "Microsoft.VisualStudio.TestTools.UnitTesting.Assert"
        && called.Module != caller.Module
        && called.GetParameters().All(parameter => IsPlain(parameter.ParameterType));

    public static CodeEffect Of(MethodBase method)
    {
        Type type = method.DeclaringType!;
        if (IsHarmless(method, type) || MakesSequence(method))
        {
            return Effect.None;
        }

        if (method.Name == "ForEach" && (type == typeof(Array) || type.Name == "List`1"))
        {
            // The items are handed to a delegate, and may be delegates themselves.
            Type item = (type.IsGenericType ? type.GetGenericArguments() : method.GetGenericArguments())[0];
            return Effect.Reads | Effect.CallsDelegates | (IsPlain(item) ? Effect.None : Effect.LoadsDelegates);
        }

        if (type == typeof(Interlocked) || type == typeof(Volatile) || IsSimpleUseOfCollection(method, type))
        {
            bool holdsDelegates = type.GetGenericArguments().Any(item => item.IsGenericParameter || item.IsAssignableTo(typeof(Delegate)));
            return Effect.Writes | (holdsDelegates ? Effect.LoadsDelegates : Effect.None);
        }

        bool givesTask = method is MethodInfo { ReturnType: var result } && IsTask(result);
        if (GoesOutside(method, type, givesTask))
        {
            return new CodeEffect(Effect.Unknown, $"{type.Name}.{method.Name}");
        }

        bool isFamiliar = IsUnder(type, "System.Threading") || IsUnder(type, "JoinGen");
        return Effect.Unknown | (Blocks(method) ? Effect.Blocks : Effect.None) | (givesTask && !isFamiliar ? Effect.Unseen : Effect.None);
    }

    /// <summary>
    /// Whether waiting with the thread is the method's job. The last names are those that a stack shows when the first are inlined.
    /// </summary>
    public static bool Blocks(MethodBase method) =>
        method.DeclaringType?.Namespace is "System.Threading" or "System.Threading.Tasks" or "System.Runtime.CompilerServices"
            or "System.Collections.Concurrent" or "JoinGen.Testing.CompilerServices"
        && (method.Name.Contains("Enter", StringComparison.Ordinal)
            || method.Name is "Wait" or "WaitOne" or "WaitAll" or "WaitAny" or "get_Result" or "GetResult" or "SignalAndWait" or "Take"
            || method.Name is "GetResultCore" or "InternalWaitCore" or "HandleNonSuccessAndDebuggerNotification" or "WaitOneNoCheck");

    private static bool IsFramework(Assembly assembly) => assembly.GetName().Name is { } name
        && (name.StartsWith("System.", StringComparison.Ordinal) || name is "System" or "JoinGen" or "JoinGen.Testing");

    private static bool IsUnder(Type type, string space) => type.Namespace?.StartsWith(space, StringComparison.Ordinal) == true;

    private static bool IsHarmless(MethodBase method, Type type)
    {
        bool isSimplyMade = type == typeof(object)
            || type.IsValueType
            || type.IsAssignableTo(typeof(Delegate))
            || type.IsAssignableTo(typeof(Exception));
        if (method is ConstructorInfo && isSimplyMade)
        {
            return TakesNoSequence(method);
        }

        if (IsPlain(type) || type == typeof(Math) || (method.IsStatic && type.IsAssignableTo(typeof(Exception))))
        {
            return method.GetParameters().All(parameter => IsPlain(parameter.ParameterType));
        }

        if (IsTask(type))
        {
            return method.Name is "Yield" or "get_CompletedTask" or "FromResult" or "GetAwaiter" or "ConfigureAwait" or "AsTask";
        }

        if (type == typeof(DefaultInterpolatedStringHandler))
        {
            return method.GetParameters().All(parameter => IsPlain(parameter.ParameterType));
        }

        return type.Namespace switch
        {
            "System.Runtime.CompilerServices" =>
                type.Name.Contains("Await", StringComparison.Ordinal) || type.Name.Contains("TaskMethodBuilder", StringComparison.Ordinal),
            "System" => type.Name == "Nullable`1" && method.Name is "get_HasValue" or "get_Value" or "GetValueOrDefault",
            "JoinGen" => type.Name is "Reply" or "Reply`1" && method.Name is "Return" or "Throw",
            _ => type == typeof(Scenario),
        };
    }

    private static bool IsSimpleUseOfCollection(MethodBase method, Type type)
    {
        bool isCollection = type.Namespace is "System.Collections.Generic" or "System.Collections.Concurrent"
            && type is { IsGenericType: true, IsInterface: false };
        if (!isCollection || !TakesNoSequence(method))
        {
            return false;
        }

        return type.Name switch
        {
            "List`1" or "Queue`1" or "Stack`1" or "ConcurrentQueue`1" or "ConcurrentBag`1" =>
                method.Name is ".ctor" or "Add" or "Enqueue" or "Push" or "Dequeue" or "TryDequeue" or "get_Count" or "get_Item"
                    or "set_Item",
            "Dictionary`2" or "ConcurrentDictionary`2" or "HashSet`1" => IsPlain(type.GetGenericArguments()[0])
                && method.Name is ".ctor" or "Add" or "TryAdd" or "Remove" or "Contains" or "ContainsKey" or "TryGetValue"
                    or "get_Count" or "get_Item" or "set_Item",
            _ => false,
        };
    }

    /// <summary>Going through a sequence may run any code.</summary>
    private static bool TakesNoSequence(MethodBase method) =>
        !method
            .GetParameters()
            .Any(parameter => parameter.ParameterType.IsInterface && parameter.ParameterType.IsAssignableTo(typeof(IEnumerable)));

    private static bool GoesOutside(MethodBase method, Type type, bool givesTask) =>
        (type == typeof(Thread) && method.Name is "Start" or "UnsafeStart")
        || (givesTask
            && (IsUnder(type, "System.Net") || type.Namespace is "System.Diagnostics" or "System.IO.Pipes" or "System.Data.Common"));
}
