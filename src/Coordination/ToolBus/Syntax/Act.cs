using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.ToolBus.Syntax;

internal enum ActKind
{
    SendMessage,
    ReceiveMessage,
    SendNote,
    ReceiveNote,
    NoNote,
    SendEval,
    SendDo,
    SendAck,
    Subscribe,
    Unsubscribe,
    Create,
    ReceiveEvent,
    ReceiveValue,
}

/// <summary>The kinds of step, in the order in which the bus prefers them.</summary>
internal enum Priority
{
    Message,
    Note,
    Other,
    Input,
}

/// <summary>An atom of a script, as an edge of its process's automaton.</summary>
internal sealed class Act
{
    public const string AnyTool = "";

    // By ActKind: the atom's name, and the name of the term that it sends or receives.
    private static readonly (string Atom, string Content)[] Names =
    [
        ("snd-msg", "msg"), ("rec-msg", "msg"), ("snd-note", "note"), ("rec-note", "note"), ("no-note", "note"),
        ("snd-eval", "eval"), ("snd-do", "do"),
        ("snd-ack-event", "ack-event"), ("subscribe", "topic"), ("unsubscribe", "topic"), ("create", "arguments"),
        ("rec-event", "event"), ("rec-value", "value"),
    ];

    public Act(int number, ActKind kind, Pattern content, Node next, int offset)
    {
        Number = number;
        Kind = kind;
        Content = content;
        Next = next;
        Offset = offset;
        Priority = kind <= ActKind.ReceiveMessage ? Priority.Message
            : kind <= ActKind.NoNote ? Priority.Note
            : kind <= ActKind.Create ? Priority.Other
            : Priority.Input;
        Tool = Priority == Priority.Input && content[0].Slot < 0 ? content[0].Name : AnyTool;
        bool matches = Receives || kind == ActKind.NoNote;
        Reads = [.. content.Variables.Where(variable => !matches || variable.IsConstant).Select(variable => variable.Slot).Distinct()];
        Binds = [.. content.Variables.Select(variable => variable.Slot).Except(Reads)];
    }

    public int Number { get; }

    public ActKind Kind { get; }

    public Priority Priority { get; }

    /// <summary>The tool that it receives from, if the script names one.</summary>
    public string Tool { get; }

    public Pattern Content { get; }

    public Node Next { get; }

    public int Offset { get; }

    /// <summary>The slots that must have values.</summary>
    public int[] Reads { get; }

    /// <summary>The slots that a match fills. Only a receive keeps them.</summary>
    public int[] Binds { get; }

    public Automaton? Created { get; init; }

    public bool Receives => Kind is ActKind.ReceiveMessage or ActKind.ReceiveNote or ActKind.ReceiveEvent or ActKind.ReceiveValue;

    public static ActKind? KindOf(string atom) =>
        Array.FindIndex(Names, names => names.Atom == atom) is >= 0 and var index ? (ActKind)index : null;

    public static string ContentNameOf(ActKind kind) => Names[(int)kind].Content;

    public string Describe(Term content) => Created is null
        ? TermPrinter.Print(Term.Of(Names[(int)Kind].Atom, content.Items), BusReader.Dialect)
        : $"create {Created.Name}{TermPrinter.Print(content, BusReader.Dialect).Substring(content.Name.Length)}";

    public string NameOf(int slot) => Content.Variables.First(variable => variable.Slot == slot).Name;
}

/// <summary>A place where a process waits, with the acts that it may choose from. With none, the process has ended.</summary>
internal sealed class Node(int number)
{
    public int Number => number;

    public List<Act> Acts { get; } = [];

    public bool StartsIteration { get; set; }
}

/// <summary>A process that can be started. Its first slots are its parameters.</summary>
internal sealed class Automaton(string name, int parameters, Node start)
{
    public string Name => name;

    public int Parameters => parameters;

    public Node Start => start;

    public List<Act> Acts { get; } = [];

    public Dictionary<(string Definition, Term Variable), int> Slots { get; } = [];
}
