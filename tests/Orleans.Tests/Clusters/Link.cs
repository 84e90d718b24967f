using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace JoinGen.Orleans.Tests;

/// <summary>A loopback relay between a silo and its store, which a test can cut.</summary>
internal sealed class Link : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> open = [];
    private volatile bool isCut;

    public Link(int storePort)
    {
        listener.Start();
        _ = AcceptAsync(storePort);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Cut()
    {
        isCut = true;
        while (open.TryTake(out TcpClient end))
        {
            end.Dispose();
        }
    }

    public void Mend() => isCut = false;

    public void Dispose()
    {
        Cut();
        listener.Dispose();
    }

    private async Task AcceptAsync(int storePort)
    {
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync().ConfigureAwait(false), storePort);
        }
    }

    private async Task RelayAsync(TcpClient silo, int storePort)
    {
        using TcpClient near = silo, far = new() { NoDelay = true };
        open.Add(near);
        if (!isCut)
        {
            near.NoDelay = true;
            await far.ConnectAsync(IPAddress.Loopback, storePort).ConfigureAwait(false);
            await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream()), far.GetStream().CopyToAsync(near.GetStream())).ConfigureAwait(false);
        }
    }
}
