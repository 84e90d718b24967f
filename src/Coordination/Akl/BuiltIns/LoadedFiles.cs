using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>
/// The files that one run has loaded. A call that its own file does not define goes to the latest of them that does,
/// or else to the program.
/// </summary>
/// <param name="program">The procedures that the run has started with.</param>
/// <param name="folder">That of the program.</param>
internal sealed class LoadedFiles(ProcedureTable program, string folder)
{
    private readonly Dictionary<string, List<Call>> definitionsByFile = [];
    private readonly Dictionary<(string Name, int Arity), Call> latest = [];

    public bool? Load(Cell[] arguments, Box box)
    {
        if (BuiltInGoals.Ground(arguments[0], box) is not { } names)
        {
            return null;
        }

        foreach (Term name in NamedFiles.NamesIn(names))
        {
            foreach (Call call in DefinitionsIn(name))
            {
                latest[(call.Procedure.Name, call.Procedure.Arity)] = call;
            }
        }

        return true;
    }

    /// <summary>Calls a procedure that the caller's own file lacks.</summary>
    public bool Call(Term goal, Cell[] arguments, Box box)
    {
        if (!latest.TryGetValue((goal.Name, goal.Arity), out Call? call))
        {
            Procedure procedure = program.Find(goal.Name, goal.Arity);
            call = procedure.BuiltIn is null ? new Call(procedure, []) : throw new EvaluationException(AklReader.NoProcedure(goal));
            latest[(goal.Name, goal.Arity)] = call;
        }

        box.Push(call, arguments);
        return true;
    }

    private static List<Call> Read(string path)
    {
        try
        {
            Definition[] definitions = [.. AklReader.ReadAlone(ScriptFiles.Load(path)).OwnDefinitions];
            ProcedureTable table = ProcedureTable.OfProgram(definitions);
            return [.. definitions.Select(definition => new Call(table.Find(definition.Name, definition.Arity), []))];
        }
        catch (ScriptException mistake)
        {
            throw new EvaluationException($"Cannot load {mistake.Path}({mistake.Line},{mistake.Column}): {mistake.Reason}");
        }
    }

    private List<Call> DefinitionsIn(Term name)
    {
        if (!Includes.NamesFile(name))
        {
            throw new EvaluationException("load needs the name of a file, or a list of them");
        }

        string path = NamedFiles.PathOf(name, folder);
        if (!definitionsByFile.TryGetValue(Includes.Identity(path), out List<Call>? definitions))
        {
            definitionsByFile[Includes.Identity(path)] = definitions = Read(path);
        }

        return definitions;
    }
}
