using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Upgrading;
using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Orleans.Hosting;

/// <summary>A class that a silo hosts, and how to make its object for a key.</summary>
internal sealed record HostedClass(DurableClass Class, Func<IServiceProvider, string, object> Make)
{
    public ChannelShapes Shapes { get; } = new(Class);

    public static HostedClass Of<T>()
        where T : class, IDurable
    {
        if (T.Description.Type != typeof(T))
        {
            throw new ArgumentException($"{typeof(T)} is not durable itself: it only derives from {T.Description.Type}.");
        }

        bool wantsItself = typeof(T)
            .GetConstructors()
            .Any(constructor => constructor.GetParameters().Any(parameter => parameter.ParameterType == typeof(JoinClient<T>)));
        ObjectFactory<T> factory = ActivatorUtilities.CreateFactory<T>(wantsItself ? [typeof(JoinClient<T>)] : []);
        return new HostedClass(
            T.Description,
            (services, key) =>
                factory(services, wantsItself ? [services.GetRequiredService<IGrainFactory>().GetJoinClient<T>(key)] : null));
    }
}

/// <summary>The classes of a silo by their stored names. A request can make an object of no other.</summary>
internal sealed class HostedClasses(IEnumerable<HostedClass> classes)
{
    private readonly Dictionary<string, HostedClass> byName = classes
        .DistinctBy(hosted => hosted.Class)
        .GroupBy(hosted => hosted.Class.Name)
        .ToDictionary(
        same => same.Key,
        same => same.Count() == 1
            ? same.First()
            : throw new OrleansConfigurationException(
                $"{string.Join(" and ", same.Select(hosted => hosted.Class.Type))} are both stored as \"{same.Key}\". "
                + "Give one another Name."));

    public IEnumerable<HostedClass> All => byName.Values;

    public HostedClass? Find(string name) => byName.GetValueOrDefault(name);
}
