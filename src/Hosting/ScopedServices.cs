using JoinGen.CompilerServices;
using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Hosting;

/// <summary>A container's scope, as a firing wants it: a provider that can be disposed. JoinGen.Orleans compiles this file too.</summary>
internal sealed class ScopedServices(AsyncServiceScope scope) : IServiceProvider, IAsyncDisposable
{
    /// <summary>Says which service of some rules is not registered, if the container can tell without making any.</summary>
    public static string? FindMissing(IServiceProvider services, IEnumerable<JoinRule> rules) =>
        services.GetService<IServiceProviderIsService>() is not { } registry ? null : (
            from rule in rules
            from service in rule.Row.Services ?? []
            where !registry.IsService(service)
            select ServiceScope.Missing(rule, service)).FirstOrDefault();

    public object? GetService(Type serviceType) => scope.ServiceProvider.GetService(serviceType);

    public ValueTask DisposeAsync() => scope.DisposeAsync();
}
