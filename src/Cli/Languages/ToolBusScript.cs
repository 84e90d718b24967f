using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus;
using JoinGen.Coordination.ToolBus.Live;
using JoinGen.Coordination.ToolBus.Machine;
using Lines = System.Collections.Generic.IReadOnlyList<string>;

namespace JoinGen.Cli.Languages;

internal sealed class ToolBusScript(Script source) : IScript
{
    private const string TokenVariable = "JOINGEN_TOKEN";

    /// <summary>JSON is printed at the end, so a live bus keeps only its last terms.</summary>
    private const int MostTraced = 100_000;

    private static readonly StateFormat<Lines> Format = new("waiting", waiting => $"{{ {string.Join("; ", waiting)} }}", Report.ToJson);

    private readonly BusScript script = new(source);

    public Lines Warnings => script.Warnings;

    public ExitStatus Run(Settings settings, Report report)
    {
        var backlog = new Backlog();
        if ((InputsIn(settings) is { } inputs ? Replay(inputs, settings, backlog, report) : RunLive(settings, report)) is not { } outcome)
        {
            return ExitStatus.Interrupted;
        }

        settings.Terminal.Output.Flush();
        if (outcome.Status != OutcomeStatus.Success)
        {
            settings.Terminal.Error.WriteLine(
                $"{(outcome.Status == OutcomeStatus.Failure ? "Deadlock" : "Incomplete")}: {string.Join("; ", outcome.State)}");
        }

        return report.Ran(
            outcome,
            settings.Seed,
            Format,
            backlog.Count > 0 ? [$"No process took {backlog.Count} of the events and values."] : [],
            printsStatus: false);
    }

    public Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options)
    {
        SearchResult<Lines> result = script.Explore(InputsIn(settings), options);
        return report => report.Explored(result, Format);
    }

    private static List<Term>? InputsIn(Settings settings) =>
        settings.Replay is null ? null : Wire.ReadInputs(ScriptFiles.Load(settings.Replay));

    private static IPEndPoint EndPointOf(string text) => ushort.TryParse(text, out ushort port) ? new IPEndPoint(IPAddress.Loopback, port)
        : text.Contains(':') && IPEndPoint.TryParse(text, out IPEndPoint? endPoint) ? endPoint
        : throw new UsageException($"--listen takes a port, or an address and a port such as 127.0.0.1:8999, not '{text}'.");

    private Outcome<Lines> Replay(List<Term> inputs, Settings settings, Backlog backlog, Report report)
    {
        Outcome<Lines> outcome = script.Replay(inputs, settings.Seed, backlog);
        outcome.Trace.ToList().ForEach(line => report.Progress(() => line));
        return outcome;
    }

    /// <summary>Returns null if a signal ended the bus.</summary>
    private Outcome<Lines>? RunLive(Settings settings, Report report)
    {
        using var interrupted = new CancellationTokenSource();
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        Queue<Term> trace = new();
        using Bus bus = Open(settings, term =>
        {
            report.Progress(() => Wire.Print(term));
            settings.Terminal.Output.Flush();
            trace.Enqueue(term);
            _ = trace.Count > (report.IsJson ? MostTraced : 0) ? trace.Dequeue() : null;
        });
        try
        {
            Outcome<Lines> outcome = bus.RunAsync(interrupted.Token).GetAwaiter().GetResult();
            return new Outcome<Lines>(outcome.Status, outcome.State, () => [.. trace.Select(Wire.Print)]);
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            interrupted.Cancel();
        }
    }

    private Bus Open(Settings settings, Action<Term> onTrace)
    {
        string? token = Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } given ? given : null;
        IPEndPoint? listen = settings.Listen is null ? null : EndPointOf(settings.Listen);
        TextWriter error = TextWriter.Synchronized(settings.Terminal.Error);
        try
        {
            var bus = new Bus(
                script,
                new BusOptions { Listen = listen, Token = token, Seed = settings.Seed, OnReport = error.WriteLine, OnTrace = onTrace });
            error.Write(listen is null
                ? ""
                : $"Listening on {bus.EndPoint}, with the token {(token is null ? bus.Token : $"in {TokenVariable}")}{error.NewLine}");
            return bus;
        }
        catch (SocketException failure)
        {
            throw new UsageException($"Cannot listen on {listen}: {failure.Message}.");
        }
    }
}
