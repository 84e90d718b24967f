using JoinGen.Orleans.Calling;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Metadata;

namespace JoinGen.Orleans;

/// <summary>Hosts durable classes, and makes their clients.</summary>
public static class DurableJoins
{
    private const int LongestKey = 256;

    private static readonly TimeSpan UsualPatience = TimeSpan.FromMinutes(2);

    /// <summary>Makes a client. The object exists from its first call on.</summary>
    /// <typeparam name="T">A class marked <see cref="DurableAttribute"/>.</typeparam>
    /// <param name="grains">The silo's or the cluster client's factory.</param>
    /// <param name="key">Which object of the class: any text of up to 256 characters.</param>
    /// <param name="patience">
    /// How long a call is repeated while its partition does not answer: 2 minutes by default, and at most
    /// 30. It does not limit the wait for a reply.
    /// </param>
    public static JoinClient<T> GetJoinClient<T>(this IGrainFactory grains, string key, TimeSpan? patience = null)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(grains);
        ArgumentNullException.ThrowIfNull(key);
        TimeSpan limit = patience ?? UsualPatience;
        ArgumentOutOfRangeException.ThrowIfLessThan(limit, TimeSpan.Zero, nameof(patience));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(limit, Proxy.MostPatience, nameof(patience));
        return key.Length <= LongestKey
            ? new JoinClient<T>(LocalObjects.ConnectionOf(grains, T.Description, key) ?? new Proxy(T.Description, grains, key, limit))
            : throw new ArgumentException($"A key has at most {LongestKey} characters, and this one has {key.Length}.", nameof(key));
    }

    /// <summary>
    /// Lets a silo host a class. The silo needs reminders, and a grain storage that is named <c>JoinGen</c> or is the default.
    /// </summary>
    /// <typeparam name="T">
    /// A class marked <see cref="DurableAttribute"/>. Its constructor is given services, and a client of its own object if it asks for one.
    /// </typeparam>
    /// <param name="silo">The silo's builder.</param>
    /// <returns>The same builder.</returns>
    public static ISiloBuilder AddDurable<T>(this ISiloBuilder silo)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(silo);
        silo.Services.AddSingleton(HostedClass.Of<T>());
        silo.Services.TryAddSingleton<HostedClasses>();
        silo.Services.TryAddSingleton(new JoinOptions());
        silo.Services.TryAddEnumerable(ServiceDescriptor.Singleton<IGrainPropertiesProvider, SiloBuilds.Announcer>());
        silo.Services.TryAddEnumerable(ServiceDescriptor.Transient<IConfigurationValidator, SiloCheck>());
        return silo;
    }

    /// <summary>Hosts a class in one silo inside this process, on loopback. Its store is in memory, and ends with the process.</summary>
    /// <typeparam name="T">A class marked <see cref="DurableAttribute"/>.</typeparam>
    /// <param name="builder">The builder of a host that sets up no silo of its own.</param>
    /// <returns>The same builder.</returns>
    public static IHostApplicationBuilder AddDurable<T>(this IHostApplicationBuilder builder)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(builder);
        builder.Services.AddOrleans(silo => LocalSilo.SetUp(silo).AddDurable<T>());
        return builder;
    }
}
