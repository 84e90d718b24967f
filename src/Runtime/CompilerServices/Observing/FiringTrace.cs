using System.Diagnostics;

namespace JoinGen.CompilerServices;

/// <summary>The span and the timings of one firing, which has one of these only while someone listens. Nothing here throws.</summary>
internal sealed class FiringTrace(JoinRule rule)
{
    private readonly List<(int Channel, MessageOrigin Origin)> messages = [];
    private bool hasRecordedWaits;
    private Activity? span;
    private long start;
    private bool isRunning;

    public void Add(int channel, MessageOrigin origin)
    {
        try
        {
            messages.Add((channel, origin));
        }
        catch (OutOfMemoryException)
        {
            // The match must go through all the same.
        }
    }

    public void Clear() => messages.Clear();

    /// <summary>Makes the span the current one. A durable rule has a span for each attempt.</summary>
    public void Begin()
    {
        isRunning = true;
        start = Tracing.Durations.Enabled ? Stopwatch.GetTimestamp() : 0;
        try
        {
            RecordWaits();
            span = Tracing.Source.HasListeners() ? StartSpan() : null;
        }
        catch (Exception)
        {
            // A sampler has failed, which costs only the span.
        }
    }

    /// <summary>Only the first call after <see cref="Begin"/> counts.</summary>
    public void End(Exception? failure)
    {
        if (!isRunning)
        {
            return;
        }

        isRunning = false;
        if (start != 0)
        {
            var tags = new TagList(rule.Tags);
            if (failure is not null)
            {
                tags.Add("error.type", failure.GetType().FullName);
            }

            Tracing.Record(Tracing.Durations, Stopwatch.GetElapsedTime(start), tags);
        }

        try
        {
            StopSpan(failure);
        }
        catch (Exception)
        {
            // An exporter has failed, which costs only the span.
        }
    }

    private void RecordWaits()
    {
        foreach ((int channel, MessageOrigin origin) in hasRecordedWaits ? [] : messages)
        {
            if (origin.Arrival != 0)
            {
                var tags = new TagList { { "class", rule.Table.ClassName }, { "channel", rule.Table.Channels[channel].Name } };
                Tracing.Record(Tracing.Waits, Stopwatch.GetElapsedTime(origin.Arrival), tags);
            }
        }

        hasRecordedWaits = true;
    }

    /// <summary>
    /// As OpenTelemetry has it for a process span: a link to each message's sender. The parent is the span that the rule runs in, or else
    /// the sender of the messages that it uses up, if they have just one. A state is never a parent, or one trace would go on for ever.
    /// </summary>
    private Activity? StartSpan()
    {
        ActivityLink[] links = [.. messages
            .Select(message => message.Origin.Sender)
            .Where(sender => sender != default)
            .Distinct()
            .Select(sender => new ActivityLink(sender))];
        ActivityContext[] senders = [.. messages
            .Where(message => IsUsedUp(message.Channel))
            .Select(message => message.Origin.Sender)
            .Where(sender => sender != default)
            .Distinct()];
        ActivityContext parent = Activity.Current is null && senders is [var only] ? only : default;
        List<KeyValuePair<string, object?>> tags =
        [
            new("messaging.system", "joingen"),
            new("messaging.operation.name", "process"),
            new("messaging.operation.type", "process"),
            new("messaging.destination.name", $"{rule.Table.ClassName}.{rule.Name}"),
        ];
        if (messages.Count > 1)
        {
            tags.Add(new("messaging.batch.message_count", messages.Count));
        }

        return Tracing.Source.StartActivity($"process {rule.Table.ClassName}.{rule.Name}", ActivityKind.Consumer, parent, tags, links);
    }

    private bool IsUsedUp(int channel) =>
        !rule.Table.Channels[channel].IsState && Array.Exists(rule.Row.Atoms, atom => atom.Channel == channel && atom.Use == AtomUse.Take);

    private void StopSpan(Exception? failure)
    {
        if (failure is not null)
        {
            span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", failure.GetType().FullName).AddException(failure);
        }

        span?.Stop();
    }
}
