using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The services of one firing, for the parameters that are marked <see cref="FromScopeAttribute"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct ServiceScope : IAsyncDisposable
{
    private readonly JoinRule rule;
    private readonly IServiceProvider services;

    internal ServiceScope(JoinCore core, JoinRule rule)
    {
        this.rule = rule;
        services = core.LoadOptions()?.CreateScope?.Invoke() ?? core.Host?.CreateScope() ?? throw new InvalidOperationException(
            $"The rule {rule.Table.ClassName}.{rule.Name} has a [FromScope] parameter, and its object has no services. "
            + "Give the class JoinOptions whose CreateScope is set, as AddJoin does.");
    }

    /// <summary>A service that the rule cannot do without.</summary>
    public T Get<T>() =>
        services.GetService(typeof(T)) is T service ? service : throw new InvalidOperationException(Missing(rule, typeof(T)));

    /// <summary>A service, or null if there is none.</summary>
    public T? Find<T>() => (T?)services.GetService(typeof(T));

    /// <inheritdoc/>
    public ValueTask DisposeAsync()
    {
        if (services is IAsyncDisposable disposable)
        {
            return disposable.DisposeAsync();
        }

        (services as IDisposable)?.Dispose();
        return default;
    }

    internal static string Missing(JoinRule rule, Type service) =>
        $"The rule {rule.Table.ClassName}.{rule.Name} needs the service {service}, which is not registered. "
        + "Register it, or let the parameter be null.";
}
