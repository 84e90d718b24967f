using System.Diagnostics;
using System.Reflection;

namespace JoinGen.Runtime.Tests.Support;

/// <summary>Runs a static method of this assembly in a process of its own, where it may use up the heap or the thread pool.</summary>
internal static class OwnProcess
{
    public static async Task RunAsync(Delegate scenario, params string[] arguments)
    {
        MethodInfo method = scenario.Method;
        var start = new ProcessStartInfo("dotnet", [typeof(OwnProcess).Assembly.Location, method.DeclaringType!.FullName!, method.Name, .. arguments])
        {
            RedirectStandardError = true,
        };
        start.Environment.Remove("DOTNET_GCgen0size");
        using Process process = Process.Start(start)!;
        try
        {
            string errors = await process.StandardError.ReadToEndAsync().WaitAsync(2 * Waiting.Patience);
            await process.WaitForExitAsync().Soon();
            Assert.True(process.ExitCode == 0, $"Exit code {process.ExitCode}: {errors}");
        }
        finally
        {
            process.Kill();
        }
    }

    public static void Main(string[] arguments) => Type.GetType(arguments[0], throwOnError: true)!
        .GetMethod(arguments[1], BindingFlags.Static | BindingFlags.NonPublic)!
        .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [.. arguments[2..]], null);
}
