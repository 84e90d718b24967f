using System.Net;
using System.Net.Sockets;
using JoinGen.Coordination.ToolBus;

namespace JoinGen.Benchmarks;

/// <summary>One line there and one back over loopback, from the same client, to the bus and to a server that only echoes.</summary>
public class BusOverTcp
{
    private const int Events = 1000;

    private (StreamReader, StreamWriter) toBus, toEcho;

    [GlobalSetup]
    public void Connect()
    {
        var bus =
            new Bus(BusEvents.Script(idle: 0), new BusOptions { Listen = new IPEndPoint(IPAddress.Loopback, 0), OnReport = _ => { } });
        _ = bus.RunAsync();
        toBus = LinesOf(new TcpClient("127.0.0.1", bus.EndPoint!.Port));
        toBus.Item2.WriteLine($"connect(source,\"{bus.Token}\")");

        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        toEcho = LinesOf(new TcpClient("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port));
        _ = EchoAsync(LinesOf(listener.AcceptTcpClient()));
    }

    [Benchmark(OperationsPerInvoke = Events)]
    public int Joins() => ExchangeAsync(toBus).Result;

    [Benchmark(OperationsPerInvoke = Events)]
    public int LineEcho() => ExchangeAsync(toEcho).Result;

    private static (StreamReader, StreamWriter) LinesOf(TcpClient client)
    {
        client.NoDelay = true;
        return (new StreamReader(client.GetStream()), new StreamWriter(client.GetStream()) { AutoFlush = true });
    }

    private static async Task EchoAsync((StreamReader Input, StreamWriter Output) peer)
    {
        while (await peer.Input.ReadLineAsync() is { } line)
        {
            await peer.Output.WriteLineAsync(line);
        }
    }

    private static async Task<int> ExchangeAsync((StreamReader Input, StreamWriter Output) peer)
    {
        int answers = 0;
        for (int i = 0; i < Events; i++)
        {
            await peer.Output.WriteLineAsync($"event(source(0),tick({i}))");
            answers += (await peer.Input.ReadLineAsync())!.Contains("source(0)", StringComparison.Ordinal) ? 1 : 0;
        }

        return answers;
    }
}
