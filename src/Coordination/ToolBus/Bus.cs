using System.Net;
using System.Security.Cryptography;
using JoinGen.Coordination.ToolBus.Live;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus;

/// <summary>A script running with real tools: objects in this process, child processes, and programs that connect over TCP.</summary>
public sealed class Bus : IDisposable
{
    private readonly BusProgram program;
    private readonly ToolRouter board;
    private readonly ToolListener? door;
    private readonly HashSet<string> attached = [];
    private int hasRun;

    /// <summary>Makes a bus, and opens its port if it has one.</summary>
    /// <param name="script">Its script.</param>
    /// <param name="options">Its settings, or null for the defaults.</param>
    /// <exception cref="System.Net.Sockets.SocketException">The port cannot be opened.</exception>
    public Bus(BusScript script, BusOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(script);
        options ??= new BusOptions();
        Token = options.Token is ""
            ? throw new ArgumentException("The token is empty.", nameof(options))
            : options.Token ?? RandomNumberGenerator.GetHexString(32);
        program = script.Program;
        board = new ToolRouter(script.Program, options);
        door = options.Listen is null ? null : new ToolListener(options.Listen, Token, board);
    }

    /// <summary>Where it listens, or null.</summary>
    public IPEndPoint? EndPoint => door?.EndPoint;

    /// <summary>What a tool must present to connect.</summary>
    public string Token { get; }

    /// <summary>Puts a tool in this process on the bus. It takes the place of one that the script would launch.</summary>
    /// <param name="tool">A tool that is on no bus yet.</param>
    /// <exception cref="InvalidOperationException">The bus has a tool of that name, or the tool has a bus.</exception>
    public void Attach(BusTool tool)
    {
        ArgumentNullException.ThrowIfNull(tool);
        LocalTool.Attach(tool, board);
        lock (attached)
        {
            attached.Add(tool.Name);
        }
    }

    /// <summary>Launches the script's tools, and runs until nothing more can happen. No child process outlives it.</summary>
    /// <param name="cancellationToken">Ends the bus and its children.</param>
    /// <returns>
    /// How it ended, with a line for each process that is left. The trace is empty: see <see cref="BusOptions.OnTrace"/>.
    /// </returns>
    /// <exception cref="ScriptException">A process uses a variable that nothing has bound.</exception>
    public async Task<Outcome<IReadOnlyList<string>>> RunAsync(CancellationToken cancellationToken = default)
    {
        if (Interlocked.Exchange(ref hasRun, 1) == 1)
        {
            throw new InvalidOperationException("A bus runs once.");
        }

        try
        {
            lock (attached)
            {
                program.Tools
                    .Where(tool => tool.Command is not [] && !attached.Contains(tool.Name))
                    .ToList()
                    .ForEach(tool => ChildTool.Launch(tool, program.Script, board));
            }

            door?.Open();
            Outcome<IReadOnlyList<string>> outcome = await board.RunAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
            await board.Connections.DrainAsync(cancellationToken).ConfigureAwait(false);
            return outcome;
        }
        finally
        {
            Dispose();
            await board.Connections.Closed.ConfigureAwait(false);
        }
    }

    /// <summary>Closes the port and cuts every tool off. A bus that is running is cancelled.</summary>
    public void Dispose()
    {
        door?.Dispose();
        board.Stop();
    }
}
