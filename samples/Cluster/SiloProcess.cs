using System.Diagnostics;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Shop;
using StackExchange.Redis;

namespace Cluster;

/// <summary>This program again, as a silo in a process of its own.</summary>
internal sealed class SiloProcess : IDisposable
{
    public const string Command = "silo";

    private const string Ready = "ready";

    private readonly Process process;

    public SiloProcess(int storePort)
    {
        string host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(SiloProcess).Assembly.Location] : [];
        process = Process.Start(new ProcessStartInfo(host, [.. program, Command, $"{storePort}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
    }

    public int Id => process.Id;

    /// <summary>What the child does. Its input ends with its parent, so it is never left behind.</summary>
    public static async Task ServeAsync(int storePort)
    {
        Task parentEnded = Task.Factory.StartNew(Console.In.ReadToEnd, TaskCreationOptions.LongRunning);
        HostApplicationBuilder builder = LoopbackCluster.NewHost();
        builder.Services.AddSingleton<IShop>(new RecordingShop(await ConnectionMultiplexer.ConnectAsync(LoopbackCluster.Redis(storePort))));
        builder.UseOrleans(silo => silo
            .UseStore(storePort)
            .AddDurable<Checkout>()
            .AddDurable<Account>()
            .Configure<ClusterMembershipOptions>(options =>
        {
            // So that the survivor takes over within seconds.
            options.ProbeTimeout = TimeSpan.FromSeconds(1);
            options.NumVotesForDeathDeclaration = 1;
        }));
        await await Task.WhenAny(builder.Build().StartAsync(), parentEnded);
        Console.WriteLine(Ready);
        await parentEnded;
    }

    public async Task WhenReadyAsync(CancellationToken cancellationToken)
    {
        if (await process.StandardOutput.ReadLineAsync(cancellationToken) != Ready)
        {
            throw new InvalidOperationException($"The silo in process {Id} did not start.");
        }
    }

    public void Kill() => process.Kill();

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
