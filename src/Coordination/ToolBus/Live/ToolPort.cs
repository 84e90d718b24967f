using JoinGen.Coordination.ToolBus.Machine;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>The bus's end of one tool: what waits to be written to it, whether or not it is connected now.</summary>
internal sealed partial class ToolPort(string name)
{
    public const int MostUnwritten = 10_000;

    private int unwritten;

    public string Name => name;

    public Backlog Backlog { get; } = new();

    /// <summary>The terms that are queued or being written.</summary>
    public int Unwritten => Volatile.Read(ref unwritten);

    /// <summary>Set once the tool has been given up, until it connects again.</summary>
    public bool Discards { get; set; }

    /// <summary>Completed with the reason, to cut the tool off. Null while it is not connected.</summary>
    public TaskCompletionSource<string>? Connection { get; set; }

    /// <summary>Takes an acknowledgement straight to a tool in this process, since that runs no code of the tool's.</summary>
    public Action<Term>? Acknowledge { get; set; }

    [Join] public partial void Finish();
    [Join] public partial ValueTask Emptied(CancellationToken cancellationToken);
    [Join] private partial void Queued(Term output);
    [Join] private partial ValueTask<IReadOnlyList<Term>> NextBatch(CancellationToken cancellationToken);

    public void Send(Term output)
    {
        if (Acknowledge is { } acknowledge && output.Name == "ack-event" && Unwritten == 0)
        {
            acknowledge(output);
        }
        else if (!Discards)
        {
            Interlocked.Increment(ref unwritten);
            Queued(output);
        }
    }

    /// <summary>Writes what is queued, until all has been written after <see cref="Finish"/>.</summary>
    public async Task PumpAsync(Func<IReadOnlyList<Term>, CancellationToken, ValueTask> write, CancellationToken cancellationToken)
    {
        while (await NextBatch(cancellationToken).ConfigureAwait(false) is { Count: > 0 } batch)
        {
            try
            {
                await write(batch, cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                Interlocked.Add(ref unwritten, -batch.Count);
            }
        }
    }

    [When("NextBatch() & Queued(batch){1,64}", Priority = 1, Inline = true)]
    private static IReadOnlyList<Term> Take(IReadOnlyList<Term> batch) => batch;

    [When("NextBatch() & ?Finish()")]
    private static IReadOnlyList<Term> TakeNothing() => [];

    [When("Emptied() & !Queued(_)")]
    private static void Release()
    {
    }
}
