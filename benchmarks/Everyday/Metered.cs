using System.Diagnostics.Metrics;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>The plain keyed hand-off, while a listener adds up the firings.</summary>
public class Metered
{
    private const int Keys = 10_000;

    private readonly HandOff.Plain plain = new();
    private long firings;

    [Benchmark(OperationsPerInvoke = Keys)]
    public long Without() => HandOff.Run(plain.Put, plain.Take);

    [Benchmark(OperationsPerInvoke = Keys)]
    public long JoinsWithAListener()
    {
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "JoinGen")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => firings += count);
        listener.Start();
        return HandOff.Run(plain.Put, plain.Take);
    }
}
