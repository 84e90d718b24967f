namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>Links a tool in this process, whose terms are never printed.</summary>
internal static class LocalTool
{
    public static void Attach(BusTool tool, ToolRouter board)
    {
        if (!board.Connections.TryServe(tool.Name, port => Link(tool, port, board)))
        {
            throw new InvalidOperationException($"The bus has a tool named {tool.Name} already, or has ended.");
        }
    }

    private static ToolLink Link(BusTool tool, ToolPort port, ToolRouter board)
    {
        tool.Begin(SendAsync);
        port.Acknowledge = tool.Handle;
        return new ToolLink(tool.Ended.WaitAsync, Write, () => tool.End(null), () => Task.Run(() => tool.End(null)));

        async ValueTask SendAsync(Term input)
        {
            if (!await board.Deliver(port, input, length: 0, board.Connections.Stopping).ConfigureAwait(false))
            {
                tool.End(new InvalidDataException(Connections.Floods));
                throw new IOException($"{Connections.Floods}.");
            }
        }

        ValueTask Write(IReadOnlyList<Term> requests, CancellationToken cancellationToken)
        {
            try
            {
                for (int i = 0; i < requests.Count && !tool.Ended.IsCompleted; i++)
                {
                    tool.Handle(requests[i]);
                }
            }
            catch (Exception failure)
            {
                tool.End(failure);
            }

            return default;
        }
    }
}
