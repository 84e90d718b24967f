using System.Text;
using JoinGen.Cli;

namespace JoinGen.Coordination.Tests;

/// <summary>One use of the tool, in this process.</summary>
internal sealed record Invocation(int Status, string Output, string Error)
{
    public static Invocation Of(params string[] arguments) => WithInput("", arguments);

    public static Invocation WithInput(string input, params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        ExitStatus status = new Tool(new Terminal(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error)).Run(arguments);
        return new Invocation((int)status, output.ToString(), error.ToString());
    }

    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Scripts", name);
}
