using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

// Listeners hear the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace JoinGen.Hosting.Tests;

/// <summary>A generic host with a fake clock, which keeps the warnings and errors of its join objects.</summary>
internal sealed class TestHost : ILoggerProvider, ILogger
{
    public TestHost(Action<IServiceCollection> add)
    {
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(this).AddFilter("Microsoft", LogLevel.None).AddFilter("Orleans", LogLevel.None);
        builder.Services.AddSingleton<TimeProvider>(Clock).AddSingleton(Deeds);
        add(builder.Services);
        Host = builder.Build();
    }

    public IHost Host { get; }

    public FakeTimeProvider Clock { get; } = new();

    /// <summary>What rules and services have done, in order.</summary>
    public ConcurrentQueue<string> Deeds { get; } = new();

    public ConcurrentQueue<(LogLevel Level, string Text, Exception Exception)> Lines { get; } = new();

    public static async Task<TestHost> StartAsync(Action<IServiceCollection> add)
    {
        var host = new TestHost(add);
        await host.Host.StartAsync().Soon();
        return host;
    }

    public T Get<T>() => Host.Services.GetRequiredService<T>();

    public void Dispose()
    {
    }

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
        Lines.Enqueue((logLevel, formatter(state, exception), exception));
}
