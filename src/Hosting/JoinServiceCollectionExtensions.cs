using System.Diagnostics.CodeAnalysis;
using JoinGen.CompilerServices;
using JoinGen.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds join classes to a host.</summary>
public static class JoinServiceCollectionExtensions
{
    /// <summary>
    /// Adds a singleton that is made when the host starts, and drained when it stops. Its constructor is given services, and
    /// <see cref="JoinGen.JoinOptions"/> that log each failure. Calling this again for a class only configures it further.
    /// </summary>
    /// <typeparam name="T">A join class.</typeparam>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Changes the settings of this class.</param>
    /// <returns>The same services.</returns>
    public static IServiceCollection AddJoin<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>(
        this IServiceCollection services, Action<HostedJoinOptions>? configure = null)
        where T : class, IJoinObject
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddLogging().AddOptions();
        services.TryAddSingleton(_ => new HostedJoins());
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IHostedService, JoinService>());
        services.Configure(typeof(T).FullName, configure ?? (_ => { }));
        if (!services.Any(service =>
            !service.IsKeyedService && service.ImplementationInstance is JoinRegistration known && known.Type == typeof(T)))
        {
            services.AddSingleton(new JoinRegistration(typeof(T)));
            services.AddSingleton(provider => (T)HostedObject.Create(provider, typeof(T)));
        }

        return services;
    }

    /// <summary>Adds such a singleton, and offers it as an interface too.</summary>
    /// <typeparam name="TService">What others ask for.</typeparam>
    /// <typeparam name="T">A join class.</typeparam>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Changes the settings of this class.</param>
    /// <returns>The same services.</returns>
    public static IServiceCollection AddJoin<TService, [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>(
        this IServiceCollection services, Action<HostedJoinOptions>? configure = null)
        where TService : class
        where T : class, TService, IJoinObject
    {
        services.AddJoin<T>(configure);
        return typeof(TService) == typeof(T) ? services : services.AddSingleton<TService>(provider => provider.GetRequiredService<T>());
    }

    /// <summary>
    /// Adds a check of all the objects that <c>AddJoin</c> has added. It is unhealthy if one has faulted, and degraded if one is past its
    /// <see cref="HostedJoinOptions.MaxPending"/> or <see cref="HostedJoinOptions.MaxWait"/>.
    /// </summary>
    /// <param name="builder">What <c>AddHealthChecks</c> gives.</param>
    /// <param name="name">The name of the check.</param>
    /// <param name="tags">For choosing among checks.</param>
    /// <returns>The same builder.</returns>
    public static IHealthChecksBuilder AddJoinCheck(
        this IHealthChecksBuilder builder,
        string name = "joins",
        IEnumerable<string>? tags = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        builder.Services.TryAddSingleton(_ => new HostedJoins());
        return builder.Add(new HealthCheckRegistration(
            name,
            provider => new JoinHealthCheck(provider.GetRequiredService<HostedJoins>()),
            failureStatus: null,
            tags));
    }
}
