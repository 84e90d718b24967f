using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using JoinGen.Coordination.ToolBus.Machine;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>Lets tools in over TCP. The first line of each is <c>connect(name,"token")</c>.</summary>
internal sealed class ToolListener : IDisposable
{
    private const int MaxGreetingBytes = 1024;
    private const int MostUngreeted = 64;

    private readonly TcpListener listener;
    private readonly byte[] token;
    private readonly ToolRouter board;

    public ToolListener(IPEndPoint endPoint, string token, ToolRouter board)
    {
        listener = new TcpListener(endPoint);
        this.token = Encoding.UTF8.GetBytes(token);
        this.board = board;
        listener.Start();
        EndPoint = (IPEndPoint)listener.LocalEndpoint;
    }

    public IPEndPoint EndPoint { get; }

    public void Open()
    {
        for (int i = 0; i < MostUngreeted; i++)
        {
            _ = AdmitAsync(board.Connections.Stopping);
        }
    }

    public void Dispose() => listener.Dispose();

    private async Task AdmitAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await GreetAsync(await listener.AcceptSocketAsync(stopping).ConfigureAwait(false), stopping).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is SocketException or IOException or OperationCanceledException
                or InvalidOperationException)
            {
                // The peer has gone, or the bus has. The pause keeps a lack of sockets from becoming a spin.
                await Task.Delay(
                    TimeSpan.FromMilliseconds(100),
                    board.Connections.Clock,
                    stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task GreetAsync(Socket socket, CancellationToken stopping)
    {
        string name = $"at {socket.RemoteEndPoint}";
        socket.NoDelay = true;
        var stream = new NetworkStream(socket, ownsSocket: true);
        var lines = new LineReader(stream);
        string? refusal;
        try
        {
            string? line = await lines
                .ReadAsync(MaxGreetingBytes, stopping)
                .AsTask()
                .WaitAsync(Connections.Patience, board.Connections.Clock, stopping)
                .ConfigureAwait(false);
            Term greeting = line is not null
                && Wire.Parse(line) is { Name: "connect", Items: [{ Kind: TermKind.Atom }, { Kind: TermKind.Text }] } term
                ? term
                : throw new InvalidDataException("Its first line must be connect(name,\"token\")");
            name = greeting[0].Name;
            refusal = !CryptographicOperations.FixedTimeEquals(token, Encoding.UTF8.GetBytes(greeting[1].Name)) ? "Its token is wrong"
                : board.Connections.TryServe(
                    name,
                    port => StreamTool.Link(
                        port,
                        board,
                        lines,
                        stream,
                        () => socket.Shutdown(SocketShutdown.Send),
                        () => stream.DisposeAsync().AsTask()))
                    ? null
                : "A tool of that name is connected already";
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or TimeoutException
            or OperationCanceledException or BusLimitException)
        {
            refusal = failure is TimeoutException ? "It did not present itself in time" : failure.Message;
        }

        if (refusal is not null)
        {
            using (stream)
            {
                stopping.ThrowIfCancellationRequested();
                board.Connections.Report(name, refusal);
                await Wire.WriteAsync(stream, [Term.Of("refused", Term.Text(refusal))], stopping).ConfigureAwait(false);
            }
        }
    }
}
