using System.Diagnostics;
using System.Reflection;
using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Threads;

/// <summary>Reads from the stack where the user's code is.</summary>
internal static class Callers
{
    /// <summary>The call by which the user's code has come here, such as "Task.Delay in Mailer".</summary>
    public static string Describe()
    {
        if (Find() is not var (called, caller))
        {
            return "a call in .NET";
        }

        string type = NameOf(called.DeclaringType!);
        return $"{(called is ConstructorInfo ? $"new {type}" : $"{type}.{called.Name}")} in {NameOf(caller.DeclaringType!)}";
    }

    /// <summary>The innermost method of the user's, such as "Mailer.Send".</summary>
    public static string DescribeCaller() => Find() is var (_, caller) ? NameOf(caller) : "a call in .NET";

    /// <summary>
    /// Whether the user's code means to wait here. Otherwise .NET waits for a lock of its own, which a thread outside the scenario holds.
    /// </summary>
    public static bool IsDeliberateWait() =>
        Find() is var (called, _) && (called.DeclaringType == typeof(SynchronizationContext) || KnownCalls.Blocks(called));

    /// <summary>A method as its author would name it: a lambda goes by the method around it.</summary>
    public static string NameOf(MethodBase method)
    {
        // The compiler writes the author's name between angle brackets, in that of a method or of its state machine.
        string name = method.Name == "MoveNext" ? method.DeclaringType!.Name : method.Name;
        return $"{NameOf(method.DeclaringType!)}.{name.TrimStart('<').Split('>')[0]}";
    }

    /// <summary>The innermost method of the user's, and the one that it has called.</summary>
    private static (MethodBase Called, MethodBase Caller)? Find()
    {
        MethodBase[] stack = [.. new StackTrace()
            .GetFrames()
            .Select(frame => frame.GetMethod())
            .OfType<MethodBase>()
            .Where(method => method.DeclaringType is not null)];
        int user = Array.FindIndex(stack, method => !KnownCalls.IsFramework(method.DeclaringType!));
        return user > 0 ? (stack[user - 1], stack[user]) : null;
    }

    /// <summary>The compiler's classes for lambdas and async methods go by the name of the class around them.</summary>
    private static string NameOf(Type type) =>
        type.Name.StartsWith('<') && type.DeclaringType is { } outer ? NameOf(outer) : type.Name.Split('`')[0];
}
