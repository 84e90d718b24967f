using System.Collections.Immutable;
using JoinGen.Coordination.Akl.Code;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>How a guard stands.</summary>
internal enum Verdict
{
    Fails,

    /// <summary>Solved, and it binds no outside variable.</summary>
    Quiet,

    /// <summary>Solved, but it binds an outside variable.</summary>
    Noisy,
    Waits,

    /// <summary>Only a split inside it can decide it.</summary>
    Searches,

    /// <summary>It has work left: it has not started, or has given way.</summary>
    Unfinished,
}

/// <summary>A binding of an outside variable, which holds only while the guard that made it is running.</summary>
internal readonly record struct Equation(Cell Left, Cell Right);

/// <summary>One way in which a choice or a <c>bagof</c> may still go on: a clause, and how far its guard has come.</summary>
internal sealed record Alternative(Clause Clause)
{
    public Verdict Verdict { get; init; } = Verdict.Unfinished;

    /// <summary>The paused guard. Null if that has not started, or is flat.</summary>
    public Box? Box { get; init; }

    /// <summary>The clause's variables or, in a <c>bagof</c>, what is collected.</summary>
    public Cell?[] Frame { get; init; } = [];

    public Equation[] Told { get; init; } = [];

    public ImmutableStack<Port> Ports { get; init; } = [];
}
