using JoinGen.Samples.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Samples.Tests.Web;

/// <summary>Gives each test a server of its own on a free loopback port. The secret number is always 42.</summary>
public abstract class ServedSite : IAsyncLifetime
{
    protected ServedSite() => App = Site.Create(["--urls", "http://127.0.0.1:0", "--Logging:LogLevel:Default=Warning"], Clock, new FortyTwo());

    protected WebApplication App { get; }

    protected FakeTimeProvider Clock { get; } = new();

    protected HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 });

    public async Task InitializeAsync()
    {
        await App.StartAsync().Soon();
        Client.BaseAddress = new Uri(App.Urls.Single());
    }

    public async Task DisposeAsync()
    {
        Client.Dispose();
        await App.StopAsync().Soon();
        await App.DisposeAsync();
    }

    protected async Task<Visit> GetAsync(string path) => await ReadAsync(await Client.GetAsync(path));

    protected async Task<Visit> PostAsync(string path, string field = "", string value = "") =>
        await ReadAsync(await Client.PostAsync(path, new FormUrlEncodedContent([new(field, value)])));

    private static async Task<Visit> ReadAsync(HttpResponseMessage response)
    {
        using (response)
        {
            return new Visit((int)response.StatusCode, response.RequestMessage!.RequestUri!.AbsolutePath, await response.Content.ReadAsStringAsync());
        }
    }

    protected sealed record Visit(int Status, string Path, string Body);

    private sealed class FortyTwo : Random
    {
        public override int Next(int minValue, int maxValue) => 42;
    }
}
