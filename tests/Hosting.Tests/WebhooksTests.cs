using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Webhooks;

namespace JoinGen.Hosting.Tests;

public sealed class WebhooksTests : IDisposable
{
    private const int Senders = 8;
    private const int PostsBeforeSignal = 3_000;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Connection => $"Data Source={Path.Combine(folder.FullName, "webhooks.db")};Pooling=False";

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task The_service_drops_repeats_pairs_by_order_and_times_out_the_unpaired()
    {
        await using Database database = OpenDatabase();
        await database.Database.EnsureCreatedAsync();
        TestHost host = await TestHost.StartAsync(services => services.AddDbContext<Database>(options => options.UseSqlite(Connection)).AddJoin<Pairing>());
        foreach (Webhook hook in new Webhook[] { new("a", 1, "paid"), new("a", 1, "paid"), new("b", 2, "paid"), new("c", 1, "placed") })
        {
            await host.Get<Pairing>().ReceiveAsync(hook.Id, hook).Soon();
        }

        host.Clock.Advance(TimeSpan.FromMinutes(15));
        await host.Host.StopAsync().Soon();

        Assert.Equal([new("a", 1, "paid", "c"), new("b", 2, "paid", null), new Row("c", 1, "placed", "a")], database.Rows.OrderBy(row => row.Id));
        Assert.Empty(host.Lines);
    }

    [UnixFact]
    public async Task After_SIGTERM_under_load_each_acknowledged_webhook_is_saved_or_reported_as_left()
    {
        string[] arguments = [typeof(Pairing).Assembly.Location, "--urls", "http://127.0.0.1:0", "--database", Connection];
        using Process service = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = folder.FullName });
        try
        {
            Task<string> errors = service.StandardError.ReadToEndAsync();
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = await AddressOf(service).Soon() };
            Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync("/joins")).StatusCode);
            Assert.Equal(HttpStatusCode.BadRequest, (await client.PostAsJsonAsync("/webhooks", new Webhook("x", 1, "lost"))).StatusCode);

            ConcurrentDictionary<string, bool> acknowledged = [];
            int posts = 0;
            await Task.WhenAll(Enumerable.Range(0, Senders).Select(sender => PostAsync(client, sender, id =>
            {
                acknowledged[id] = true;
                using Process signal = Interlocked.Increment(ref posts) == PostsBeforeSignal ? Process.Start("/bin/sh", ["-c", $"kill -TERM {service.Id}"]) : null;
            }))).WaitAsync(TimeSpan.FromMinutes(2));
            await service.WaitForExitAsync().Soon();

            string[] left = [.. (await errors).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line["left ".Length..]).GetProperty("id").GetString())];
            await using Database database = OpenDatabase();
            string[] saved = [.. database.Rows.Select(row => row.Id)];
            Assert.Equal(0, service.ExitCode);
            Assert.True(posts >= PostsBeforeSignal && left.Length > 0 && saved.Length > left.Length, $"{posts} posts, {saved.Length} saved, {left.Length} left");
            Assert.Empty(acknowledged.Keys.Except([.. saved, .. left]));
            Assert.Distinct([.. saved, .. left]);
        }
        finally
        {
            service.Kill();
        }
    }

    /// <summary>Posts until the server stops. Every fifth order is never paid, and every third placing is repeated.</summary>
    private static async Task PostAsync(HttpClient client, int sender, Action<string> onAcknowledged)
    {
        try
        {
            for (int order = sender; ; order += Senders)
            {
                foreach (string kind in new[] { "placed", order % 3 == 0 ? "placed" : null, order % 5 == 0 ? null : "paid" }.OfType<string>())
                {
                    (await client.PostAsJsonAsync("/webhooks", new Webhook($"{kind}-{order}", order, kind))).EnsureSuccessStatusCode();
                    onAcknowledged($"{kind}-{order}");
                }
            }
        }
        catch (HttpRequestException exception) when (exception.StatusCode is null)
        {
            // The server has stopped listening.
        }
    }

    private static async Task<Uri> AddressOf(Process service)
    {
        while (await service.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Split("Now listening on: ") is [_, var address])
            {
                _ = service.StandardOutput.ReadToEndAsync();
                return new Uri(address);
            }
        }

        throw new InvalidOperationException("The service did not start.");
    }

    private Database OpenDatabase() => new(new DbContextOptionsBuilder<Database>().UseSqlite(Connection).Options);

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no SIGTERM." : null;
    }
}
