using System.Diagnostics;
using System.Reflection;

namespace JoinGen.Testing;

internal static class CallSite
{
    /// <summary>The call by which the user's code has come here, such as "Task.Delay in Mailer".</summary>
    public static string Describe()
    {
        MethodBase[] stack = [.. new StackTrace().GetFrames().Select(frame => frame.GetMethod()).OfType<MethodBase>().Where(method => method.DeclaringType is not null)];
        int user = Array.FindIndex(stack, method => !KnownCalls.IsFramework(method.DeclaringType!));
        if (user <= 0)
        {
            return "a call in .NET";
        }

        MethodBase called = stack[user - 1];
        string type = NameOf(called.DeclaringType!);
        return $"{(called is ConstructorInfo ? $"new {type}" : $"{type}.{called.Name}")} in {NameOf(stack[user].DeclaringType!)}";
    }

    /// <summary>The compiler's classes for lambdas and async methods go by the name of the class around them.</summary>
    private static string NameOf(Type type) => type.Name.StartsWith('<') && type.DeclaringType is { } outer ? NameOf(outer) : type.Name.Split('`')[0];
}
