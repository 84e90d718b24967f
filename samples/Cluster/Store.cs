using System.Net;
using System.Net.Sockets;
using Garnet;
using Microsoft.Extensions.Logging.Abstractions;

namespace Cluster;

/// <summary>Garnet, a server that speaks the Redis protocol, on a free loopback port.</summary>
public sealed class Store : IDisposable
{
    private readonly GarnetServer server;

    public Store()
    {
        // Orleans's Redis providers need Lua scripts, each run as a transaction.
        server = new GarnetServer(
            ["--bind", "127.0.0.1", "--port", $"{Port}", "--lua", "--lua-transaction-mode", "--memory", "1g", "--index", "16m", "-q"],
            NullLoggerFactory.Instance);
        server.Start();
    }

    public int Port { get; } = FreePort();

    public static int FreePort()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    public void Dispose() => server.Dispose();
}
