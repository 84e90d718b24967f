using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Reading;

/// <summary>What one method does itself, and which other methods must be read with it. In doubt, it does anything.</summary>
internal sealed class MethodFacts
{
    private readonly MethodBase method;
    private List<Instruction> code = [];
    private Effect[] effects = [];

    public MethodFacts(MethodBase method)
    {
        this.method = method;
        try
        {
            Read();
        }
        catch (Exception)
        {
            // Reflection fails in many ways, as when the code names an assembly that is missing.
            Own |= Effect.Anything;
        }
    }

    public MethodBase Method => method;

    /// <summary>How many instructions were read. None for a channel, or for a method of .NET.</summary>
    public int Length => effects.Length;

    public CodeEffect Own { get; private set; }

    public List<MethodBase> Callees { get; } = [];

    public List<FieldInfo> Fields { get; } = [];

    /// <summary>The user's classes that it makes objects of.</summary>
    public List<Type> Made { get; } = [];

    public ControlFlow Flow => field ??= new ControlFlow(method, code);

    public static bool IsChannel(MethodBase method) => method.IsDefined(typeof(JoinAttribute), inherit: false);

    /// <summary>What an instruction does, apart from what the method that it calls does.</summary>
    public Effect OwnEffectAt(int at) => effects[at];

    public MethodBase? CalledAt(int at) => code[at].NamesMethod ? code[at].MethodIn(method) : null;

    /// <summary>A library's <c>lock</c>, or one on a <see cref="Lock"/>, is no step.</summary>
    private static bool TakesLock(MethodBase method) =>
        (method.DeclaringType == typeof(Monitor) || method.DeclaringType == typeof(Lock)) && method.Name is "Enter" or "EnterScope";

    private static bool BeginsStep(MethodBase method) =>
        method.Name == "GetAwaiter"
        || IsChannel(method)
        || method.DeclaringType == typeof(Scenario)
        || (KnownCalls.IsGeneratedMonitor(method.DeclaringType) && method.Name is "Enter" or "TryEnter");

    private static bool IsDelegate(Type type) => type.IsAssignableTo(typeof(Delegate));

    private static bool IsStateMachine(Type? type) => type?.IsAssignableTo(typeof(IAsyncStateMachine)) == true;

    private static bool GivesTask(MethodBase method) => method is MethodInfo { ReturnType: var result } && KnownCalls.IsTask(result);

    private void Read()
    {
        if (method.DeclaringType is { } type && KnownCalls.IsFramework(type))
        {
            Own = KnownCalls.Of(method);
        }
        else if (IsChannel(method))
        {
            // A multimethod runs its rule unannounced, and a task that is sent can be watched by others.
            bool hidesSomething = method.IsStatic || method.GetParameters().Any(parameter => KnownCalls.IsTask(parameter.ParameterType));
            Own = hidesSomething ? Effect.Anything : Effect.None;
        }
        else if (Instruction.AllOf(method) is { } instructions)
        {
            code = instructions;
            effects = [.. Enumerable.Range(0, code.Count).Select(EffectAt)];
            Own |= effects.Aggregate(Effect.None, (all, effect) => all | effect);
        }
        else
        {
            Own = Effect.Anything;
        }
    }

    private Predicate<int> Calls(Predicate<MethodBase> test) => at => CalledAt(at) is { } called && test(called);

    private Effect EffectAt(int at)
    {
        Instruction step = code[at];
        if (step.NamesField)
        {
            FieldInfo named = step.FieldIn(method);
            Fields.Add(named);
            return EffectOf(step, named) | (KnownCalls.IsTask(named.FieldType) ? Effect.KeepsTasks : Effect.None);
        }

        if (step.NamesMethod)
        {
            MethodBase called = step.MethodIn(method);
            if (step.Code == OpCodes.Newobj && !KnownCalls.IsFramework(called.DeclaringType!))
            {
                Made.Add(called.DeclaringType!);
            }

            if (TakesLock(called) && Flow.Reaches(at, Calls(TakesLock), stops: Calls(BeginsStep)))
            {
                Own |= new CodeEffect(Effect.None, LocksTwice: Callers.NameOf(method));
            }

            return EffectOfCall(at, called) | (KeepsTask(at, called) ? Effect.KeepsTasks : Effect.None);
        }

        string name = step.Code.Name!;
        return name switch
        {
            "calli" or "localloc" or "cpblk" or "initblk" => Effect.Anything,
            "castclass" or "isinst" or "unbox.any" => IsDelegate(step.TypeIn(method)) ? Effect.LoadsDelegates : Effect.None,
            "ldelema" or "unbox" => Effect.Writes | Effect.LoadsDelegates,
            _ when name.StartsWith("stelem", StringComparison.Ordinal) => Effect.Writes,
            _ when name.StartsWith("ldelem", StringComparison.Ordinal) => Effect.Reads | Effect.LoadsDelegates,
            _ => Effect.None,
        };
    }

    private static Effect EffectOf(Instruction step, FieldInfo field)
    {
        Type owner = field.DeclaringType!;
        bool isCacheOfDelegate = field.Name.StartsWith("<>9", StringComparison.Ordinal) || owner.Name == "<>O";
        if (isCacheOfDelegate || IsStateMachine(owner))
        {
            return Effect.None;
        }

        // A struct is where its address leads, and that was judged when the address was taken. Whoever has a task can watch it.
        bool isHarmless = (owner.IsValueType && !field.IsStatic) || (FixedFields.Contains(field) && !KnownCalls.IsTask(field.FieldType));
        bool loads = step.Code == OpCodes.Ldfld || step.Code == OpCodes.Ldsfld;
        Effect effect = isHarmless ? Effect.None : loads ? Effect.Reads : Effect.Writes;
        bool isCaptured = isHarmless && FixedFields.IsClosure(owner) && !owner.IsValueType;
        return IsDelegate(field.FieldType) && !isCaptured ? effect | Effect.LoadsDelegates : effect;
    }

    private Effect EffectOfCall(int at, MethodBase called)
    {
        Type owner = called.DeclaringType!;
        Effect effect = called is MethodInfo { ReturnType: var result } && IsDelegate(result) ? Effect.LoadsDelegates : Effect.None;
        if (IsDelegate(owner) && called.Name == "Invoke")
        {
            return effect | Effect.CallsDelegates;
        }

        bool isVirtual = code[at].Code == OpCodes.Callvirt || code[at].Code == OpCodes.Ldvirtftn || called.IsAbstract;
        if (ListsFreshSequence(at, called) || KnownCalls.IsPlainAssertion(called, method))
        {
            return Effect.None;
        }

        if (KnownCalls.IsFramework(owner))
        {
            Callees.Add(called);
            return effect | EffectOnAwaits(at, called);
        }

        if (isVirtual && called is { IsVirtual: true, IsFinal: false } && !owner.IsSealed)
        {
            return Effect.Anything;
        }

        // Libraries such as a test framework's are large, and seldom harmless. Only what they await needs a look.
        if (owner.Assembly == method.DeclaringType?.Assembly
            || GivesTask(called)
            || owner.IsAssignableTo(typeof(JoinGen.CompilerServices.IJoinObject)))
        {
            Callees.Add(called);
            return effect;
        }

        return Effect.Unknown;
    }

    private bool KeepsTask(int at, MethodBase called)
    {
        if (called.Name is "ConfigureAwait" or "AsTask")
        {
            return true;
        }

        bool isCall = code[at].Code == OpCodes.Call || code[at].Code == OpCodes.Callvirt;
        return isCall && GivesTask(called) && !Flow.IsPassedOnAtOnce(at);
    }

    /// <summary>Going through a sequence may run any code, unless .NET has just made it.</summary>
    private bool ListsFreshSequence(int at, MethodBase called) =>
        called.DeclaringType == typeof(Enumerable)
        && called.Name is "ToList" or "ToArray"
        && code[at - 1].NamesMethod
        && KnownCalls.MakesSequence(code[at - 1].MethodIn(method))
        && !IsBranchTarget(at);

    private bool IsBranchTarget(int at) => code.Exists(branch => branch.IsBranch && branch.Operand == code[at].Offset);

    private Effect EffectOnAwaits(int at, MethodBase called)
    {
        if (called.Name == "GetResult" && !IsStateMachine(method.DeclaringType))
        {
            return Effect.Unknown | Effect.Blocks;
        }

        if (called.Name == "GetAwaiter")
        {
            // Each await asks whether it is complete. Code that gets an awaiter and does not ask is going to block.
            bool isAwait = code.Skip(at + 1).FirstOrDefault(step => step.NamesMethod) is { Operand: not 0 } next
                && next.MethodIn(method).Name == "get_IsCompleted";
            return !isAwait ? Effect.Unknown | Effect.Blocks : AwaitsWhatItJustStarted(at) ? Effect.None : Effect.AwaitsOthers;
        }

        if (called is { IsGenericMethod: true, Name: "Start" } && called.GetGenericArguments() is [var machine] && IsStateMachine(machine))
        {
            Callees.Add(machine.GetMethod("MoveNext", BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)!);
            return Effect.Suspends;
        }

        return Effect.None;
    }

    private bool AwaitsWhatItJustStarted(int at)
    {
        for (int before = at - 1; before >= 0; before--)
        {
            Instruction step = code[before];
            if (step.NamesField || IsBranchTarget(before + 1))
            {
                return false;
            }

            if (step.NamesMethod && step.MethodIn(method) is { Name: not ("ConfigureAwait" or "AsTask") } source)
            {
                return source.Name == "Yield" || IsChannel(source) || source.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false);
            }
        }

        return false;
    }
}
