using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Machine;

/// <summary>A running process: where it is, its variables, subscriptions and notes, and what it offers to others.</summary>
internal sealed class BusProcess(Automaton automaton, Term?[] values)
{
    public Automaton Automaton => automaton;

    public Term?[] Values => values;

    public Node At { get; set; } = automaton.Start;

    /// <summary>When it got there, on the exchange's clock.</summary>
    public long Since { get; set; }

    /// <summary>A bit for each <see cref="Priority"/> in whose queue it stands.</summary>
    public int Queued { get; set; }

    public List<Term> Topics { get; } = [];

    public LinkedList<Term> Notes { get; } = [];

    public List<(Meeting Meeting, LinkedListNode<BusProcess> Place)> Receives { get; } = [];

    public List<Posting> Sends { get; } = [];

    /// <summary>Whether it waits for its next job, as a server does.</summary>
    public bool IsIdle => At.StartsIteration && At.Acts.TrueForAll(act => act.Receives);

    /// <summary>What it waits for, with the values that must match filled in.</summary>
    public override string ToString()
    {
        // A variable that the act will overwrite is shown by its name.
        string Describe(Act act) =>
            act.Describe(act.Content.Build([.. values.Select((value, slot) => act.Reads.Contains(slot) ? value : null)]));

        return $"{automaton.Name} waits at {string.Join(" + ", At.Acts.Select(Describe))}";
    }
}

/// <summary>A message that a process offers, or an event or value from a tool.</summary>
internal sealed class Posting(Term content)
{
    public Term Content => content;

    public BusProcess? Sender { get; init; }

    public Act? Send { get; init; }

    /// <summary>The count of its tool's inputs that wait, which includes this one until it is taken.</summary>
    public Backlog? Backlog { get; init; }

    public int Length { get; init; }

    public long Since { get; set; }

    public List<(Meeting Meeting, LinkedListNode<Posting> Place)> Places { get; } = new(1);
}

/// <summary>The events and values of one tool that no process has taken yet.</summary>
internal sealed class Backlog
{
    public const int MostInputs = 10_000;
    public const int MostCharacters = 16_000_000;

    public int Count { get; private set; }

    public long Characters { get; private set; }

    public bool IsFull => Count >= MostInputs || Characters >= MostCharacters;

    public void Change(int by, int length) => (Count, Characters) = (Count + by, Characters + (by * length));
}

/// <summary>A process's act, with what it receives from another process or from a tool.</summary>
internal readonly record struct Step(BusProcess Process, Act Act, Posting? Posting = null);
