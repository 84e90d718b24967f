using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.ToolBus.Syntax;

/// <summary>A checked script, compiled to an automaton for each process that can start. Named processes are put in place.</summary>
internal sealed class BusProgram
{
    public const int MostActs = 10_000;
    public const int MostPartsInPattern = 1000;

    private const int MaxDepth = 3 * TermReader.MaxNesting;
    private const int MostExpressions = 20 * MostActs;

    private readonly BusSyntax syntax;
    private readonly Dictionary<string, Automaton> automata = [];
    private readonly Queue<Definition> uncompiled = new();
    private int nodes;
    private int expressions;

    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public BusProgram(Script script)
    {
        syntax = BusReader.Read(script);
        BusChecks.CheckCalls(syntax);
        Starts = [.. syntax.Configuration.Select(call => (AutomatonOf(call.Name), call.Arguments))];
        while (uncompiled.Count > 0)
        {
            Definition definition = uncompiled.Dequeue();
            var scope = new Scope(automata[definition.Name], definition.Name, [], Offset: 0);
            Array.ForEach(definition.Formals, formal => scope.Parameters[formal] = Lower(formal, scope, isConstant: true));
            Fill(definition.Body, scope.Automaton.Start, NewNode(), scope, depth: 0);
        }

        Receives = Automata.SelectMany(automaton => automaton.Acts).Where(act => act.Receives && act.Priority != Priority.Note)
            .GroupBy(act => (act.Content.Name, act.Content.Arity)).ToDictionary(acts => acts.Key, acts => acts.ToArray());
        MostSlots = Automata.Max(automaton => automaton.Slots.Count);
    }

    public Script Script => syntax.Script;

    public IReadOnlyList<ToolDefinition> Tools => syntax.Tools;

    public IEnumerable<Automaton> Automata => automata.Values;

    public IReadOnlyList<(Automaton Automaton, Term[] Arguments)> Starts { get; }

    /// <summary>The acts that receive messages, events and values, by the name and arity of what they receive.</summary>
    public Dictionary<(string Name, int Arity), Act[]> Receives { get; }

    public int ActCount { get; private set; }

    public int MostSlots { get; }

    private Node NewNode() => new(nodes++);

    private Automaton AutomatonOf(string name)
    {
        if (!automata.TryGetValue(name, out Automaton? automaton))
        {
            automata[name] = automaton = new Automaton(name, syntax.Definitions[name].Formals.Length, NewNode());
            uncompiled.Enqueue(syntax.Definitions[name]);
        }

        return automaton;
    }

    /// <summary>
    /// Adds the first acts of an expression to a node. No expression ends without an act, so no node needs an empty edge.
    /// </summary>
    private void Fill(Expression expression, Node at, Node next, Scope scope, int depth)
    {
        if (depth++ > MaxDepth || expressions++ > MostExpressions)
        {
            throw Script.Error(
                scope.Offset,
                ScriptErrors.TooLarge,
                $"With named processes put in place, a script may have {MostActs} atoms, nested {TermReader.MaxNesting} deep");
        }

        switch (expression)
        {
            case AtomExpression atom:
                Add(atom.Kind, atom.Arguments, at, next, scope with { Offset = atom.Offset }, null);
                break;
            case CallExpression { Creates: true } call:
                Add(ActKind.Create, call.Arguments, at, next, scope with { Offset = call.Offset }, AutomatonOf(call.Name));
                break;
            case CallExpression call:
                // The callee cannot overwrite the caller's variables, so reading them later gives their values at the call.
                Definition callee = syntax.Definitions[call.Name];
                Dictionary<Term, Pattern> parameters = Enumerable.Range(0, callee.Formals.Length)
                    .ToDictionary(
                        i => callee.Formals[i],
                        i => Lower(call.Arguments[i], scope with { Offset = call.Offset }, isConstant: true));
                Fill(callee.Body, at, next, new Scope(scope.Automaton, call.Name, parameters, call.Offset), depth);
                break;
            case ChoiceExpression choice:
                choice.Branches.ForEach(branch => Fill(branch, at, next, scope, depth));
                break;
            case SequenceExpression sequence:
                for (int i = 0; i < sequence.Parts.Count; i++)
                {
                    Fill(sequence.Parts[i], at, at = i == sequence.Parts.Count - 1 ? next : NewNode(), scope, depth);
                }

                break;
            case IterationExpression iteration:
                Node loop = NewNode();
                Fill(iteration.Body, loop, loop, scope, depth);
                Fill(iteration.Exit, loop, next, scope, depth);
                at.Acts.AddRange(loop.Acts);
                at.StartsIteration = loop.StartsIteration = true;
                break;
        }
    }

    private void Add(ActKind kind, Term[] arguments, Node at, Node next, Scope scope, Automaton? created)
    {
        Act act = ActCount < MostActs
            ? new Act(
                ActCount++,
                kind,
                Lower(Term.Of(Act.ContentNameOf(kind), arguments), scope, isConstant: false),
                next,
                scope.Offset)
            { Created = created }
            : throw Script.Error(
                scope.Offset,
                ScriptErrors.TooLarge,
                $"With named processes put in place, a script may have {MostActs} atoms");
        at.Acts.Add(act);
        scope.Automaton.Acts.Add(act);
    }

    private Pattern Lower(Term term, Scope scope, bool isConstant, int depth = 0)
    {
        if (term.Kind == TermKind.Variable)
        {
            // Each definition has variables of its own.
            Dictionary<(string, Term), int> slots = scope.Automaton.Slots;
            return scope.Parameters.TryGetValue(term, out Pattern? actual)
                ? actual
                : new Pattern(
                    term,
                    [],
                    slots.TryGetValue((scope.Definition, term), out int slot) ? slot : slots[(scope.Definition, term)] = slots.Count,
                    isConstant);
        }

        Pattern? pattern = depth > MostPartsInPattern
            ? null
            : new Pattern(term, term.IsGround ? [] : [.. term.Items.Select(part => Lower(part, scope, isConstant, depth + 1))]);
        return pattern?.Size <= MostPartsInPattern
            ? pattern
            : throw Script.Error(scope.Offset, ScriptErrors.TooLarge, $"A term with variables may have {MostPartsInPattern} parts");
    }

    private sealed record Scope(Automaton Automaton, string Definition, Dictionary<Term, Pattern> Parameters, int Offset);
}
