using JoinGen.Coordination.ToolBus;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.Tests;

/// <summary>This assembly is also the program of the tools that tests launch, so that they need only the SDK.</summary>
internal static class ChildProgram
{
    public static string Definition(string name, string mode) =>
        $"tool {name} {{ command = {Term.Text($"dotnet '{typeof(ChildProgram).Assembly.Location}' {mode}")} }}";

    public static async Task Main(string[] arguments)
    {
        await using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        if (arguments[0] == "arguments")
        {
            await new BusTool("child") { OnEval = (_, _) => new(Term.List(arguments[1..].Select(Term.Text))) }.ServeAsync(input, output);
            return;
        }

        await output.WriteAsync(System.Text.Encoding.UTF8.GetBytes($"event(bad,{Environment.ProcessId})\n"));
        if (arguments[0] == "stubborn")
        {
            await Task.Delay(Timeout.Infinite);
        }

        await Misbehaviour.CommitAsync(arguments[0], input, output);
    }
}
