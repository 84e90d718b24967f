using System.Diagnostics;

namespace JoinGen.Samples.Tests;

public sealed class CommandLineTests
{
    [Theory]
    [InlineData("Checkout", "many", "from 1 to 5000000, but got \"many\"")]
    [InlineData("Checkout", "0", "but got \"0\"")]
    [InlineData("Checkout", "5000001", "but got \"5000001\"")]
    [InlineData("Checkout", "1 2", "but got \"1 2\"")]
    [InlineData("Classics", "cell barber", "no classic named \"barber\"")]
    public async Task A_bad_argument_is_named_and_nothing_runs(string sample, string arguments, string complaint)
    {
        (int exitCode, string output, string error) = await RunAsync(sample, arguments);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(complaint, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Checkout", "100", "60 shipped, 20 rejected, 20 expired")]
    [InlineData("Classics", "multimethod", "cargo spills")]
    public async Task An_argument_chooses_the_work(string sample, string arguments, string result)
    {
        (int exitCode, string output, string error) = await RunAsync(sample, arguments);

        Assert.Equal((0, ""), (exitCode, error));
        Assert.Contains(result, output, StringComparison.Ordinal);
    }

    private static async Task<(int ExitCode, string Output, string Error)> RunAsync(string sample, string arguments)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using Process process = Process.Start(new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, $"{sample}.dll"), .. arguments.Split(' ')])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

        try
        {
            string[] streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()).Soon();
            await process.WaitForExitAsync().Soon();
            return (process.ExitCode, streams[0], streams[1]);
        }
        finally
        {
            process.Kill();
        }
    }
}
