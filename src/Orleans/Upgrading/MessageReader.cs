using System.Reflection;
using System.Runtime.ExceptionServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Upgrading;

/// <summary>Turns the JSON of a message, which any build may have written, into messages of this build. It is used inside a turn.</summary>
internal sealed class MessageReader(DurablePartition partition, ChannelShapes shapes)
{
    private readonly HashSet<string> warnedOf = [];

    /// <summary>While a <c>[Formerly]</c> method runs: what it has sent.</summary>
    public List<Send>? Converted { get; private set; }

    public ChannelShapes Shapes => shapes;

    /// <summary>Reads a call that is arriving. It throws if that does not fit, or belongs to another partition.</summary>
    public (Shape Shape, object?[] Values) ReadCall(string storedName, string json)
    {
        (Shape shape, object?[] values) = shapes[storedName] is [var only]
            ? (only, ValuesOf(only, json, isStrict: false))
            : Read(storedName, json);
        if (shape.Channel is { } channel)
        {
            ThrowIfInOtherPartition(channel, values);
        }

        return (shape, values);
    }

    /// <summary>Chooses the shape that loses nothing, or else the first that fits. It throws if none does.</summary>
    public (Shape Shape, object?[] Values) Read(string storedName, string json)
    {
        Exception? misfit = null;
        foreach (bool isStrict in (ReadOnlySpan<bool>)[true, false])
        {
            foreach (Shape shape in shapes[storedName])
            {
                try
                {
                    object?[] values = ValuesOf(shape, json, isStrict);
                    if (!isStrict && warnedOf.Add(storedName))
                    {
                        partition.Grain.Logger.IgnoresProperty(partition.Address, storedName, misfit!.Message);
                    }

                    return (shape, values);
                }
                catch (Exception exception)
                {
                    misfit ??= exception;
                }
            }
        }

        ExceptionDispatchInfo.Throw(misfit!);
        return default;
    }

    /// <summary>The one-way messages that a shape makes of its values.</summary>
    public List<Send> SendsOf(Shape shape, object?[] values, string json, bool isAccepted)
    {
        if (shape.Channel is not { } channel)
        {
            return Convert(shape.Converter!, values);
        }

        string arguments = shape.Defaults is [] ? json : partition.Payloads.Write(channel, values);
        return [MessageTable.Prepare(channel, arguments, values, isAccepted)];
    }

    /// <summary>The same for a call that is arriving, and that a limit may still refuse.</summary>
    public List<Send> SendsOfCall(Shape shape, object?[] values, string json, string? trace)
    {
        List<Send> sends = SendsOf(shape, values, json, isAccepted: false);
        if (Traces.ToStore(trace) is { } kept)
        {
            sends.ForEach(send => send.Entry.Trace = kept);
        }

        return sends;
    }

    public void ThrowIfInOtherPartition(DurableChannel channel, object?[] values)
    {
        DurableClass type = partition.Class;
        if (type.Partitions > 1 && PartitionAddress.PartitionOf(type, channel, values) != partition.Address.Partition)
        {
            throw Layouts.OtherKey(partition, $"has a message of {channel.StoredName} that was placed by another key");
        }
    }

    private object?[] ValuesOf(Shape shape, string json, bool isStrict)
    {
        object?[] values = partition.Payloads.Read(shape.Parameters, json, isStrict);
        return shape.Defaults is [] ? values : [.. values, .. shape.Defaults];
    }

    private List<Send> Convert(MethodInfo converter, object?[] values)
    {
        try
        {
            Converted = [];
            converter.Invoke(partition.Instance, BindingFlags.DoNotWrapExceptions, binder: null, values, culture: null);
            return Converted;
        }
        finally
        {
            Converted = null;
        }
    }
}
