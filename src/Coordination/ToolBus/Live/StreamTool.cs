namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>Links a tool that reads and writes lines.</summary>
internal static class StreamTool
{
    public static ToolLink Link(ToolPort port, ToolRouter board, LineReader input, Stream output, Action endOutput, Func<Task> close)
    {
        return new ToolLink(ListenAsync, (terms, cancellationToken) => Wire.WriteAsync(output, terms, cancellationToken), endOutput, close);

        // The next line is read only once this one is on the bus, so a fast tool waits rather than fills the memory.
        async Task ListenAsync(CancellationToken cancellationToken)
        {
            while (await input.ReadAsync(Wire.MaxLineBytes, cancellationToken).ConfigureAwait(false) is { } line)
            {
                Term term = Wire.Parse(line);
                if ((Wire.MistakeIn(term, port.Name)
                    ?? (await board.Deliver(port, term, line.Length, cancellationToken).ConfigureAwait(false)
                        ? null
                        : Connections.Floods)) is { } mistake)
                {
                    throw new InvalidDataException(mistake);
                }
            }
        }
    }
}
