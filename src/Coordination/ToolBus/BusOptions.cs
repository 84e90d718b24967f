using System.Net;

namespace JoinGen.Coordination.ToolBus;

/// <summary>The settings of a <see cref="Bus"/>.</summary>
public sealed class BusOptions
{
    /// <summary>Where tools may connect over TCP, or null for nowhere. The traffic is not encrypted.</summary>
    public IPEndPoint? Listen { get; init; }

    /// <summary>What a tool must present to connect, or null for a random token.</summary>
    public string? Token { get; init; }

    /// <summary>
    /// Is told of each tool that dies, floods, sends nonsense or is refused, from any thread. By default, standard error is.
    /// </summary>
    public Action<string> OnReport { get; init; } = Console.Error.WriteLine;

    /// <summary>Is shown each term that passes between the bus and a tool, in order. The bus waits for it.</summary>
    public Action<Term>? OnTrace { get; init; }

    /// <summary>The clock by which a tool has five seconds to present itself, to go on reading, or to end.</summary>
    public TimeProvider TimeProvider { get; init; } = TimeProvider.System;

    /// <summary>Decides a process's choice between acts that it can take alone.</summary>
    public int Seed { get; init; }
}
