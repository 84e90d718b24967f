using System.Diagnostics.CodeAnalysis;
using JoinGen.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace JoinGen.Hosting;

/// <summary>A class that <c>AddJoin</c> has added.</summary>
internal sealed record JoinRegistration(Type Type);

/// <summary>A join object of the host, with its settings and its log.</summary>
internal sealed record HostedObject(object Instance, HostedJoinOptions Settings, ILogger Logger)
{
    public JoinView View { get; } = Joins.Of(Instance);

    public string Name => View.Core.Table.ClassName;

    /// <summary>Whether it uses the options that the host made for it. If not, none of its failures is logged as it happens.</summary>
    public bool HasOptions { get; private init; }

    /// <summary>The services that its rules ask for.</summary>
    public IEnumerable<Type> Services => View.Rules.SelectMany(rule => rule.Row.Services ?? []);

    public static object Create(
        IServiceProvider services,
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] Type type)
    {
        HostedJoinOptions settings = services.GetRequiredService<IOptionsMonitor<HostedJoinOptions>>().Get(type.FullName);
        ILogger logger = services.GetRequiredService<ILoggerFactory>().CreateLogger(type);
        JoinOptions options = OptionsFrom(services, settings, logger);
        bool takesOptions = type
            .GetConstructors()
            .Any(constructor => constructor.GetParameters().Any(parameter => parameter.ParameterType == typeof(JoinOptions)));
        object instance = ActivatorUtilities.CreateInstance(services, type, takesOptions ? [options] : []);

        JoinCore core = Joins.Of(instance).Core;
        core.ListForGauge();
        Array.ForEach(core.CoresOfObject, part => part.TimesCalls = settings.MaxWait is not null);
        services
            .GetRequiredService<HostedJoins>()
            .Add(new HostedObject(instance, settings, logger) { HasOptions = core.LoadOptions() == options });
        return instance;
    }

    /// <summary>Says what it lacks. It throws for what would make each firing of a rule fail.</summary>
    public void Check(IServiceProvider services)
    {
        if (HasOptions)
        {
            if (ScopedServices.FindMissing(services, View.Rules) is { } problem)
            {
                throw new InvalidOperationException(problem);
            }

            return;
        }

        Logger.HasNoOptions(Name);
        if (View.Core.Options?.CreateScope is null && View.Rules.FirstOrDefault(rule => rule.Row.Services is not null) is { } scoped)
        {
            throw new InvalidOperationException(
                $"The rule {Name}.{scoped.Name} has a [FromScope] parameter, and its services come through JoinOptions. "
                + $"Give the constructor of {Name} a JoinOptions parameter, and keep it in a field.");
        }
    }

    private static JoinOptions OptionsFrom(IServiceProvider services, HostedJoinOptions settings, ILogger logger) => new()
    {
        TimeProvider = settings.TimeProvider ?? services.GetService<TimeProvider>(),
        Scheduler = settings.Scheduler,
        OnDropped = settings.OnDropped,
        CreateScope = () => new ScopedServices(services.CreateAsyncScope()),
        OnError = failure =>
        {
            logger.Failure(failure, settings.LogsArguments);
            settings.OnError?.Invoke(failure);
        },
    };
}
