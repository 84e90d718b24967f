using System.Reflection;
using System.Runtime.CompilerServices;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Upgrading;

/// <summary>
/// One way to read a message: as a channel, perhaps with defaults for its last parameters, or through a <c>[Formerly]</c> method.
/// </summary>
internal sealed record Shape(Type[] Parameters, DurableChannel? Channel, object?[] Defaults, MethodInfo? Converter);

/// <summary>The messages that a build can read, by the stored names of their channels.</summary>
internal sealed class ChannelShapes
{
    private const BindingFlags OwnMethods = BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.DeclaredOnly;

    private readonly Dictionary<string, List<Shape>> byName = [];

    public ChannelShapes(DurableClass type)
    {
        // In the order in which they are tried.
        foreach (DurableChannel channel in type.Channels)
        {
            Add(channel.Name, new Shape(channel.Parameters, channel, Defaults: [], Converter: null));
        }

        Array.ForEach(type.Type.GetMethods(OwnMethods | BindingFlags.Static), AddConverter);
        foreach (DurableChannel channel in type.Channels)
        {
            AddShorter(channel, MethodOf(type, channel).GetParameters()[..channel.Parameters.Length]);
        }
    }

    public IEnumerable<string> Names => byName.Keys;

    public IReadOnlyList<Shape> this[string storedName] => byName.TryGetValue(storedName, out List<Shape>? shapes) ? shapes : [];

    /// <summary>The method that declares a channel. It may have a token after the parts of its message.</summary>
    public static MethodInfo MethodOf(DurableClass type, DurableChannel channel) => type.Type.GetMethods(OwnMethods).First(method =>
        method.Name == channel.Name
        && method.IsDefined(typeof(JoinAttribute))
        && method
            .GetParameters()
            .Select(parameter => parameter.ParameterType)
            .Where(part => part != typeof(CancellationToken))
            .SequenceEqual(channel.Parameters));

    /// <summary>The channel that a stored name stands for, though it may have gained optional parameters since.</summary>
    public DurableChannel? ChannelOf(string storedName) =>
        this[storedName].Select(shape => shape.Channel).FirstOrDefault(channel => channel is not null);

    /// <summary>Reflection gives null for the default of a struct, and a number for a nullable enum.</summary>
    private static object? DefaultOf(ParameterInfo parameter) => (parameter.DefaultValue,
        Nullable.GetUnderlyingType(parameter.ParameterType)) switch
    {
        (null, null) when parameter.ParameterType.IsValueType => RuntimeHelpers.GetUninitializedObject(parameter.ParameterType),
        ({ } number, { IsEnum: true } named) => Enum.ToObject(named, number),
        (var value, _) => value,
    };

    private void AddConverter(MethodInfo method)
    {
        foreach (FormerlyAttribute formerly in method.GetCustomAttributes<FormerlyAttribute>())
        {
            Type[] parameters = Array.ConvertAll(method.GetParameters(), parameter => parameter.ParameterType);
            bool isPlain = method is { IsStatic: false, IsGenericMethod: false } && method.ReturnType == typeof(void)
                && !method.IsDefined(typeof(AsyncStateMachineAttribute))
                && !parameters.Any(parameter => parameter.IsByRef);
            if (!isPlain)
            {
                throw new OrleansConfigurationException(
                    $"{method.DeclaringType}.{method.Name} is marked [Formerly], so it must be an instance method that returns void, and "
                    + "neither async nor generic.");
            }

            Add(formerly.Channel, new Shape(parameters, Channel: null, Defaults: [], method));
        }
    }

    private void AddShorter(DurableChannel channel, ParameterInfo[] parameters)
    {
        for (int count = parameters.Length - 1; count >= 0 && parameters[count].HasDefaultValue; count--)
        {
            Add(
                channel.Name,
                new Shape(channel.Parameters[..count], channel, Array.ConvertAll(parameters[count..], DefaultOf), Converter: null));
        }
    }

    private void Add(string channel, Shape shape)
    {
        string storedName = $"{channel}/{shape.Parameters.Length}";
        byName.TryAdd(storedName, []);
        byName[storedName].Add(shape);
    }
}
