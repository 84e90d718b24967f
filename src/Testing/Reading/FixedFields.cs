using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace JoinGen.Testing.Reading;

/// <summary>
/// Finds the fields that get their one value before another task can see them. CodeEffect such a field conflicts with nothing.
/// </summary>
internal static class FixedFields
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.Public
        | BindingFlags.NonPublic;

    /// <summary>For an outermost type, the tokens of the fields that its code changes after they may have been shared.</summary>
    private static readonly ConcurrentDictionary<Type, HashSet<int>> Changing = [];

    public static bool Contains(FieldInfo field)
    {
        Type owner = field.DeclaringType!;
        if (KnownCalls.IsFramework(owner))
        {
            return field.IsInitOnly;
        }

        // Only the code around such a field can store to it.
        bool isEnclosed = field.IsInitOnly || field.IsPrivate || IsClosure(owner);
        return isEnclosed && !Changing.GetOrAdd(Outermost(owner), FindChanging).Contains(field.MetadataToken);
    }

    /// <summary>Whether it is the compiler's class for captured variables.</summary>
    public static bool IsClosure(Type type) => type.Name.StartsWith("<>c__DisplayClass", StringComparison.Ordinal);

    private static Type Outermost(Type type) =>
        type.DeclaringType is { } outer ? Outermost(outer) : type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    private static IEnumerable<MethodBase> MethodsWithin(Type type) =>
        [.. type.GetMethods(Declared), .. type.GetConstructors(Declared), .. type.GetNestedTypes(Declared).SelectMany(MethodsWithin)];

    private static HashSet<int> FindChanging(Type outermost)
    {
        HashSet<int> changing = [];
        HashSet<int> captured = [];
        foreach (MethodBase method in MethodsWithin(outermost))
        {
            List<Instruction> code = Instruction.AllOf(method) ?? [];
            for (int at = 0; at < code.Count; at++)
            {
                if (!code[at].NamesField || code[at].Code == OpCodes.Ldfld || code[at].Code == OpCodes.Ldsfld)
                {
                    continue;
                }

                FieldInfo field = code[at].FieldIn(method);
                if (field.Module != outermost.Module || OnlyLooks(method, code, at, field))
                {
                    continue;
                }

                // C# lets a lambda read only a variable that is assigned already.
                // So a captured variable's only store comes before all reads.
                bool isFirstValue = IsClosure(field.DeclaringType!)
                    ? code[at].Code == OpCodes.Stfld && captured.Add(field.MetadataToken) && RunsOnceForEachClosure(method, code, at, field)
                    : IsBeforeSharing(method, code, at, field);
                if (!isFirstValue)
                {
                    changing.Add(field.MetadataToken);
                }
            }
        }

        return changing;
    }

    /// <summary>Whether the instruction takes a field's address only to read through it, as <c>number.ToString()</c> does.</summary>
    private static bool OnlyLooks(MethodBase method, List<Instruction> code, int at, FieldInfo field)
    {
        if (code[at].Code != OpCodes.Ldflda && code[at].Code != OpCodes.Ldsflda)
        {
            return false;
        }

        Instruction next = code[at + 1];
        return (field.IsInitOnly && method is not ConstructorInfo)
            || (KnownCalls.IsPlain(field.FieldType)
                && next.Code == OpCodes.Call
                && next.MethodIn(method) is MethodInfo { IsStatic: false } called
                && called.GetParameters() is []);
    }

    private static bool RunsOnceForEachClosure(MethodBase method, List<Instruction> code, int at, FieldInfo field)
    {
        int made =
            code.FindLastIndex(at, step => step.Code == OpCodes.Newobj && step.MethodIn(method).DeclaringType == field.DeclaringType);
        return made >= 0
            && !code.Skip(at).Any(step => step.IsBranch && step.Operand > code[made].Offset && step.Operand <= code[at].Offset);
    }

    /// <summary>
    /// Whether a constructor stores the field before it has let other code see the object, as a call of its own channel does.
    /// </summary>
    private static bool IsBeforeSharing(MethodBase method, List<Instruction> code, int at, FieldInfo field)
    {
        Type owner = field.DeclaringType!;
        if (method is not ConstructorInfo || method.IsStatic != field.IsStatic || method.DeclaringType != owner)
        {
            return false;
        }

        return field.IsStatic || !code.Take(at).Where(step => step.NamesMethod).Select(step => step.MethodIn(method)).Any(MayShare);

        bool MayShare(MethodBase called) =>
            (!called.IsStatic && called.DeclaringType != typeof(object) && called.DeclaringType!.IsAssignableFrom(owner))
            || called.GetParameters().Any(parameter => parameter.ParameterType.IsAssignableFrom(owner));
    }
}
