using System.Runtime.InteropServices;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Machine;

/// <summary>A bus has outgrown one of its limits.</summary>
internal sealed class BusLimitException(string message) : Exception(message);

/// <summary>
/// The processes of a bus and their steps, which serve a search, a replay and a live bus alike. One thread uses it at a time.
/// </summary>
internal sealed class BusMachine(BusProgram program, Action<Term> sendToTool, Random? random)
{
    public const int MostProcesses = 1_000_000;
    public const int MostUnreadNotes = 100_000;

    /// <summary>A kind of step that has been passed over this often goes next, so that no process starves.</summary>
    private const int Patience = 64;

    private readonly Exchange exchange = new(program);
    private readonly Dictionary<Term, HashSet<BusProcess>> subscribers = [];
    private readonly Queue<BusProcess> noteSteps = new(), otherSteps = new();
    private readonly int[] passedOver = new int[(int)Priority.Input + 1];
    private int inputOffers;

    public HashSet<BusProcess> Processes { get; } = [];

    public bool HasAnyEnded { get; set; }

    /// <summary>How many receives are waiting for each tool.</summary>
    public Dictionary<string, int> AwaitedTools { get; } = [];

    public bool WaitsForTool => inputOffers > 0;

    /// <summary>Whether a quiet bus is at rest rather than stuck. Servers that nobody has used, and nobody can, are stuck.</summary>
    public bool IsAtRest => Processes.All(process => process.IsIdle) && (HasAnyEnded || WaitsForTool);

    public IReadOnlyList<string> Waiting => [.. Processes.Select(process => process.ToString()).Order(StringComparer.Ordinal)];

    /// <exception cref="ScriptException">A process starts by using a variable.</exception>
    public BusMachine Start()
    {
        foreach ((Automaton automaton, Term[] arguments) in program.Starts)
        {
            Create(automaton, arguments);
        }

        return this;
    }

    public void Add(BusProcess process)
    {
        Processes.Add(
            Processes.Count < MostProcesses ? process : throw new BusLimitException($"A bus may have {MostProcesses} processes."));
        process.Topics.ForEach(topic => SubscribersOf(topic).Add(process));
        Enter(process, process.At);
    }

    /// <summary>Takes in an event or a value, which waits until a process can receive it.</summary>
    public void Post(Posting input) => exchange.Post(input);

    /// <summary>Takes the next step. Returns false if the bus is quiet.</summary>
    public bool TryStep()
    {
        int chosen = -1;
        for (int kind = 0; kind < passedOver.Length; kind++)
        {
            passedOver[kind] = HasStep((Priority)kind) ? passedOver[kind] + 1 : 0;
            chosen = passedOver[kind] > (chosen < 0 ? 0 : Patience) ? kind : chosen;
        }

        if (chosen >= 0)
        {
            passedOver[chosen] = 0;
            Apply(NextStep((Priority)chosen));
        }

        return chosen >= 0;
    }

    public IEnumerable<Step> AllSteps(Priority priority) => QueueOf(priority) is not { } ready
        ? exchange.AllSteps(priority)
        : from process in ready
          from act in process.At.Acts
          where act.Priority == priority && IsEnabled(process, act)
          select new Step(process, act);

    public string Describe(Step step)
    {
        Term content = step.Posting?.Content
            ?? (step.Act.Receives ? FindNote(step.Process, step.Act)!.Value : step.Act.Content.Build(step.Process.Values));
        return $"{step.Process.Automaton.Name}: "
            + $"{step.Act.Describe(content)}{(step.Posting?.Sender is { } sender ? $" from {sender.Automaton.Name}" : "")}";
    }

    /// <exception cref="ScriptException">A process comes to use a variable that has no value.</exception>
    public void Apply(Step step)
    {
        (BusProcess process, Act act, Posting? posting) = step;
        Leave(process);
        if (posting is null)
        {
            Perform(process, act);
        }
        else
        {
            exchange.Bind(process, act, posting.Content);
            if (posting.Sender is { } sender)
            {
                Leave(sender);
                Enter(sender, posting.Send!.Next);
            }
            else
            {
                exchange.Withdraw(posting);
            }
        }

        Enter(process, act.Next);
    }

    private Queue<BusProcess>? QueueOf(Priority priority) => priority switch
    {
        Priority.Note => noteSteps,
        Priority.Other => otherSteps,
        _ => null,
    };

    private void Wake(BusProcess process, Priority priority)
    {
        if ((process.Queued & (1 << (int)priority)) == 0)
        {
            process.Queued |= 1 << (int)priority;
            QueueOf(priority)!.Enqueue(process);
        }
    }

    private bool HasStep(Priority priority)
    {
        if (QueueOf(priority) is not { } ready)
        {
            return exchange.HasStep(priority);
        }

        while (ready.TryPeek(out BusProcess? process) && FindAct(process, priority, 0) is null)
        {
            ready.Dequeue().Queued &= ~(1 << (int)priority);
        }

        return ready.Count > 0;
    }

    private Step NextStep(Priority priority)
    {
        if (QueueOf(priority)?.Dequeue() is not { } process)
        {
            return exchange.NextStep(priority);
        }

        process.Queued &= ~(1 << (int)priority);
        return new Step(process, FindAct(process, priority, process.At.Acts.Count > 1 ? random!.Next(process.At.Acts.Count) : 0)!);
    }

    private Act? FindAct(BusProcess process, Priority priority, int first)
    {
        List<Act> acts = process.At.Acts;
        for (int i = 0; i < acts.Count; i++)
        {
            if (acts[(first + i) % acts.Count] is var act && act.Priority == priority && IsEnabled(process, act))
            {
                return act;
            }
        }

        return null;
    }

    private bool IsEnabled(BusProcess process, Act act) =>
        act.Kind is not (ActKind.ReceiveNote or ActKind.NoNote) || FindNote(process, act) is null == (act.Kind == ActKind.NoNote);

    private LinkedListNode<Term>? FindNote(BusProcess process, Act act)
    {
        LinkedListNode<Term>? note = process.Notes.First;
        while (note is not null && !exchange.Matches(act, note.Value, process.Values))
        {
            note = note.Next;
        }

        return note;
    }

    private void Perform(BusProcess process, Act act)
    {
        if (act.Kind == ActKind.ReceiveNote)
        {
            LinkedListNode<Term> note = FindNote(process, act)!;
            process.Notes.Remove(note);
            exchange.Bind(process, act, note.Value);
            return;
        }

        Term content = act.Content.Build(process.Values);
        switch (act.Kind)
        {
            case ActKind.SendNote:
                Publish(content);
                break;
            case ActKind.Subscribe:
                process.Topics.Add(process.Topics.Count < MostUnreadNotes
                    ? content[0]
                    : throw new BusLimitException($"{process.Automaton.Name} has {MostUnreadNotes} subscriptions."));
                SubscribersOf(content[0]).Add(process);
                break;
            case ActKind.Unsubscribe when process.Topics.Remove(content[0]) && !process.Topics.Contains(content[0]):
                Unsubscribe(process, content[0]);
                break;
            case ActKind.Create:
                Create(act.Created!, content.Items);
                break;
            case ActKind.SendEval or ActKind.SendDo or ActKind.SendAck:
                sendToTool(content);
                break;
        }
    }

    private void Create(Automaton automaton, Term[] arguments)
    {
        var values = new Term?[automaton.Slots.Count];
        arguments.CopyTo(values, 0);
        Add(new BusProcess(automaton, values));
    }

    private HashSet<BusProcess> SubscribersOf(Term topic) =>
        subscribers.TryGetValue(topic, out HashSet<BusProcess>? known) ? known : subscribers[topic] = [];

    private void Unsubscribe(BusProcess process, Term topic)
    {
        if (subscribers.TryGetValue(topic, out HashSet<BusProcess>? known) && known.Remove(process) && known.Count == 0)
        {
            subscribers.Remove(topic);
        }
    }

    /// <summary>A topic is a note's first argument, or that argument's name.</summary>
    private void Publish(Term note)
    {
        IEnumerable<BusProcess> readers = subscribers.GetValueOrDefault(note[0]) ?? [];
        foreach (BusProcess reader in note[0].Arity > 0 && subscribers.TryGetValue(note[0].Name, out HashSet<BusProcess>? byName)
            ? readers.Union(byName)
            : readers)
        {
            reader.Notes.AddLast(reader.Notes.Count < MostUnreadNotes
                ? note
                : throw new BusLimitException($"{reader.Automaton.Name} has {MostUnreadNotes} unread notes."));
            Wake(reader, Priority.Note);
        }
    }

    private void CountOffer(Act receive, int change)
    {
        if (receive.Priority == Priority.Input)
        {
            inputOffers += change;
            CollectionsMarshal.GetValueRefOrAddDefault(AwaitedTools, receive.Tool, out _) += change;
        }
    }

    private void Leave(BusProcess process)
    {
        foreach ((Meeting meeting, _) in process.Receives)
        {
            CountOffer(meeting.Act, -1);
        }

        exchange.Withdraw(process);
    }

    private void Enter(BusProcess process, Node node)
    {
        process.At = node;
        foreach (Act act in node.Acts)
        {
            RequireValues(process, act);
            if (act.Kind == ActKind.SendMessage)
            {
                process.Sends.Add(new Posting(act.Content.Build(process.Values)) { Sender = process, Send = act });
                exchange.Post(process.Sends[^1]);
            }
            else if (act.Priority is Priority.Message or Priority.Input)
            {
                CountOffer(act, 1);
                exchange.Offer(process, act);
            }
            else
            {
                Wake(process, act.Priority);
            }
        }

        if (node.Acts.Count == 0)
        {
            End(process);
        }
    }

    private void End(BusProcess process)
    {
        HasAnyEnded = Processes.Remove(process);
        process.Topics.ForEach(topic => Unsubscribe(process, topic));
    }

    private void RequireValues(BusProcess process, Act act)
    {
        foreach (int slot in act.Reads)
        {
            if (process.Values[slot] is null)
            {
                throw program.Script.Error(
                    act.Offset,
                    ScriptErrors.Unbound,
                    $"{process.Automaton.Name} uses {act.NameOf(slot)}, which nothing has bound");
            }
        }
    }
}
