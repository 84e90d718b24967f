using System.Net;
using System.Net.Sockets;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus.Live;

namespace JoinGen.Coordination.ToolBus;

/// <summary>
/// A tool written in C#. Give it to <see cref="Bus.Attach"/>, or connect it to a bus elsewhere. Requests reach its handlers
/// one at a time, in order; several arguments come as one list. A handler may be a channel of a join class. One that throws ends the tool.
/// </summary>
/// <param name="name">The name by which the script addresses it.</param>
public sealed class BusTool(string name)
{
    private readonly ToolRules rules = new();
    private readonly TaskCompletionSource<Func<Term, ValueTask>> link = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The name by which the script addresses it.</summary>
    public string Name { get; } = string.IsNullOrEmpty(name) ? throw new ArgumentException("A tool needs a name.", nameof(name)) : name;

    /// <summary>Answers <c>snd-eval</c>, given the address and the request. While it awaits, later requests go on.</summary>
    public Func<Term, Term, ValueTask<Term>>? OnEval { get; init; }

    /// <summary>Carries out <c>snd-do</c>, given the address and the request.</summary>
    public Action<Term, Term>? OnDo { get; init; }

    internal Task Ended => ended.Task;

    /// <summary>Sends an event, and waits until the script acknowledges it.</summary>
    /// <param name="source">The tool's name, or a compound of that name for a part of it.</param>
    /// <param name="details">The event's other arguments.</param>
    /// <exception cref="IOException">The tool has left the bus.</exception>
    public ValueTask RaiseAsync(Term source, params ReadOnlySpan<Term> details)
    {
        return SendAndWaitAsync(Term.Of("event", [source ?? throw new ArgumentNullException(nameof(source)), .. details]));

        async ValueTask SendAndWaitAsync(Term raised)
        {
            await SendAsync(raised).ConfigureAwait(false);
            await rules.Acknowledgement(raised[0]).ConfigureAwait(false);
        }
    }

    /// <summary>Sends any event or value, such as <c>value(compiler,error(1),line(2))</c>, and waits for no acknowledgement.</summary>
    /// <param name="input">The term, whose first argument has the tool's name.</param>
    /// <exception cref="IOException">The tool has left the bus.</exception>
    public async ValueTask SendAsync(Term input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Func<Term, ValueTask> send = Wire.MistakeIn(input, Name) is { } mistake
            ? throw new ArgumentException($"{mistake}.", nameof(input))
            : await link.Task.ConfigureAwait(false);
        if (Ended.IsCompleted)
        {
            throw ToolRules.HasLeft();
        }

        await send(input).ConfigureAwait(false);
    }

    /// <summary>Connects over TCP, and serves until the bus ends.</summary>
    /// <param name="bus">Where the bus listens.</param>
    /// <param name="token">The bus's token.</param>
    /// <param name="cancellationToken">Leaves the bus.</param>
    /// <exception cref="IOException">The bus refused the tool, or the connection broke.</exception>
    public async Task ConnectAsync(EndPoint bus, string token, CancellationToken cancellationToken = default)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(bus, cancellationToken).ConfigureAwait(false);
        using var stream = new NetworkStream(socket);
        await Wire.WriteAsync(stream, [Term.Of("connect", Name, Term.Text(token))], cancellationToken).ConfigureAwait(false);
        await ServeAsync(stream, stream, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Serves a bus over a pair of streams until it ends. A child process passes its standard input and output.</summary>
    /// <param name="input">What the bus writes.</param>
    /// <param name="output">What the bus reads.</param>
    /// <param name="cancellationToken">Leaves the bus.</param>
    public async Task ServeAsync(Stream input, Stream output, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        Begin(rules.Write);
        rules.Output(output);
        try
        {
            await (await Task.WhenAny(ReadAsync(new LineReader(input), cancellationToken), Ended)
                .WaitAsync(cancellationToken)
                .ConfigureAwait(false)).ConfigureAwait(false);
        }
        finally
        {
            End(null);
        }
    }

    internal void Begin(Func<Term, ValueTask> send)
    {
        if (!link.TrySetResult(send))
        {
            throw new InvalidOperationException($"The tool {Name} has been on a bus already.");
        }
    }

    internal void End(Exception? failure)
    {
        if (failure is null ? ended.TrySetResult() : ended.TrySetException(failure))
        {
            rules.Left();
        }
    }

    internal void Handle(Term request)
    {
        switch (request)
        {
            case { Name: "ack-event", Arity: > 0 }:
                rules.Acknowledged(request[0]);
                break;
            case { Name: "do", Arity: > 0 }:
                (OnDo ?? throw new InvalidOperationException($"It has no OnDo for {Wire.Print(request)}"))(request[0], DetailsOf(request));
                break;
            case { Name: "eval", Arity: > 0 }:
                _ = EvaluateAsync(request);
                break;
            case { Name: "refused", Arity: 1 }:
                throw new IOException($"The bus refused the tool {Name}: {request[0].Name}.");
        }
    }

    private static Term DetailsOf(Term request) => request.Arity == 2 ? request[1] : Term.List(request.Items[1..]);

    private async Task EvaluateAsync(Term request)
    {
        try
        {
            Term value = await (OnEval
                ?? throw new InvalidOperationException($"It has no OnEval for {Wire.Print(request)}"))(
                    request[0],
                    DetailsOf(request)).ConfigureAwait(false);
            await SendAsync(Term.Of("value", request[0], value)).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            End(failure);
        }
    }

    private async Task ReadAsync(LineReader lines, CancellationToken cancellationToken)
    {
        while (await lines.ReadAsync(Script.MaxLength, cancellationToken).ConfigureAwait(false) is { } line && !Ended.IsCompleted)
        {
            Handle(Wire.Parse(line));
        }
    }
}
