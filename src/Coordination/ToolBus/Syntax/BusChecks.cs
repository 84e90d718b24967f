using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.ToolBus.Syntax;

/// <summary>The paper's static constraints, and warnings of what it leaves unchecked.</summary>
internal static class BusChecks
{
    private const int MostWarnings = 100;

    /// <exception cref="ScriptException">A named process is not defined, has other parameters, or contains itself.</exception>
    public static void CheckCalls(BusSyntax syntax)
    {
        foreach (CallExpression call in syntax.Definitions.Values.SelectMany(definition => definition.Calls).Concat(syntax.Configuration))
        {
            int formals = syntax.Definitions.TryGetValue(call.Name, out Definition? callee)
                ? callee.Formals.Length
                : throw Error(call, $"There is no process {call.Name}");
            if (formals != call.Arguments.Length)
            {
                throw Error(call, $"{call.Name} takes {formals} argument{(formals == 1 ? "" : "s")}, not {call.Arguments.Length}");
            }
        }

        if (syntax.Configuration.Find(call => !call.Arguments.All(argument => argument.IsGround)) is { } open)
        {
            throw Error(open, "The arguments in a configuration have no variables");
        }

        // A depth-first walk: a definition is false while it is on the path, and true once it is cleared.
        Dictionary<string, bool> isCleared = [];
        foreach (Definition root in syntax.Definitions.Values.Where(definition => !isCleared.ContainsKey(definition.Name)))
        {
            for (Stack<(Definition Caller, int Next)> path = new([(root, 0)]); path.Count > 0;)
            {
                (Definition caller, int next) = path.Pop();
                if (isCleared[caller.Name] = next == caller.Calls.Count)
                {
                    continue;
                }

                CallExpression call = caller.Calls[next];
                path.Push((caller, next + 1));
                if (!call.Creates && !isCleared.ContainsKey(call.Name))
                {
                    path.Push((syntax.Definitions[call.Name], 0));
                }
                else if (!call.Creates && !isCleared[call.Name])
                {
                    throw Error(call, $"{call.Name} contains itself. Repeat with '*', or start another with create");
                }
            }
        }

        ScriptException Error(CallExpression call, string message) => syntax.Script.Error(call.Offset, ScriptErrors.Meaningless, message);
    }

    public static List<ScriptException> Warnings(BusProgram program) =>
    [
        .. program.Automata
            .SelectMany(automaton =>
                UnboundReads(automaton).Concat(UnheardMessages(automaton, program)).Concat(UnsubscribedNotes(automaton)))
            .Distinct()
            .Take(MostWarnings)
            .OrderBy(warning => warning.Offset)
            .Select(warning => program.Script.Error(warning.Offset, warning.Id, warning.Message, "warning")),
    ];

    private static IEnumerable<(int Offset, string Id, string Message)> UnboundReads(Automaton automaton)
    {
        foreach (int slot in automaton.Acts.SelectMany(act => act.Reads).Distinct().Where(slot => slot >= automaton.Parameters))
        {
            HashSet<Node> reached = [automaton.Start];
            for (Queue<Node> pending = new(reached); pending.Count > 0;)
            {
                foreach (Act act in pending.Dequeue().Acts)
                {
                    if (Array.IndexOf(act.Reads, slot) >= 0)
                    {
                        yield return (act.Offset, ScriptErrors.Unbound, $"{act.NameOf(slot)} can be used here before anything binds it");
                    }
                    else if (!(act.Receives && Array.IndexOf(act.Binds, slot) >= 0) && reached.Add(act.Next))
                    {
                        pending.Enqueue(act.Next);
                    }
                }
            }
        }
    }

    private static IEnumerable<(int Offset, string Id, string Message)> UnheardMessages(Automaton automaton, BusProgram program) =>
        from send in automaton.Acts
        where send.Kind == ActKind.SendMessage
        where !(program.Receives.TryGetValue((send.Content.Name, send.Content.Arity), out Act[]? receives)
            && receives.Any(receive => receive.Content.MayEqual(send.Content)))
        select (send.Offset, ScriptErrors.Unheard, "No process receives this message");

    private static IEnumerable<(int Offset, string Id, string Message)> UnsubscribedNotes(Automaton automaton)
    {
        Pattern[] topics = [.. automaton.Acts.Where(act => act.Kind == ActKind.Subscribe).Select(act => act.Content[0])];
        return from read in automaton.Acts
               where read.Kind is ActKind.ReceiveNote or ActKind.NoNote
               let subject = read.Content[0]
               where !topics.Any(topic => topic.MayEqual(subject) || (topic.Arity == 0 && subject.Arity > 0 && topic.Name == subject.Name))
               select (read.Offset, ScriptErrors.Unsubscribed, $"{automaton.Name} never subscribes to this note");
    }
}
