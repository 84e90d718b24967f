using System.ComponentModel;
using System.Diagnostics;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>Launches a tool as a child process, on its standard streams.</summary>
internal static class ChildTool
{
    public static void Launch(ToolDefinition tool, Script script, ToolRouter board)
    {
        if (tool.Host is not ("" or "localhost") && !tool.Host.Equals(Environment.MachineName, StringComparison.OrdinalIgnoreCase))
        {
            board.Connections.Report(
                tool.Name,
                $"It is not launched, since its host is {Wire.Print(Term.Text(tool.Host))}. Start it there, and let it connect");
            return;
        }

        try
        {
            board.Connections.TryServe(
                tool.Name,
                port => Link(Start(tool.Command, Path.GetDirectoryName(Path.GetFullPath(script.Path))!), port, board));
        }
        catch (Win32Exception failure)
        {
            board.Connections.Report(
                tool.Name,
                $"Cannot launch {Wire.Print(Term.Text(tool.Command[0]))}: {new Win32Exception(failure.NativeErrorCode).Message}");
        }
    }

    private static Process Start(string[] command, string folder) =>
        Process.Start(new ProcessStartInfo(
            Path.GetFileName(command[0]) == command[0] ? command[0] : Path.Combine(folder, command[0]),
            command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;

    private static ToolLink Link(Process child, ToolPort port, ToolRouter board)
    {
        Stream input = child.StandardOutput.BaseStream;
        Stream output = child.StandardInput.BaseStream;
        return StreamTool.Link(port, board, new LineReader(input), output, output.Dispose, async () =>
        {
            using (child)
            using (input)
            using (output)
            {
                try
                {
                    child.Kill(entireProcessTree: true);
                    await child.WaitForExitAsync().ConfigureAwait(false);
                }
                catch (Exception failure) when (failure is Win32Exception or AggregateException)
                {
                    board.Connections.Report(port.Name, $"Cannot end it: {failure.Message}");
                }
            }
        });
    }
}
