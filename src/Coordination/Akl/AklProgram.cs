using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Machine;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Akl;

/// <summary>A program in AKL, the Agents Kernel Language. Any number of runs may use it at once.</summary>
public sealed class AklProgram
{
    private readonly AklReader program;
    private readonly ProcedureTable procedures;
    private readonly string folder;

    internal AklProgram(Script script)
    {
        program = AklReader.ReadProgram(script, ScriptFiles.TryLoad);
        folder = Includes.FolderOf(script);
        procedures = ProcedureTable.OfProgram(program.OwnDefinitions);
    }

    /// <summary>
    /// One message for each procedure that the program calls and does not have, up to 100. Such a call is an error when it is made.
    /// </summary>
    public IReadOnlyList<string> Warnings => [.. program.Warnings.Select(warning => warning.Message)];

    /// <summary>Reads a program from text. The files that it loads are looked for from the current folder.</summary>
    /// <param name="text">Its clauses.</param>
    /// <exception cref="ScriptException">The text has a mistake.</exception>
    public static AklProgram Parse(string text) => new(new Script("program", text));

    /// <summary>Reads a program from a file.</summary>
    /// <param name="path">Its path.</param>
    /// <exception cref="ScriptException">The file cannot be read, or has a mistake.</exception>
    public static AklProgram Load(string path) => new(ScriptFiles.Load(path));

    /// <summary>Runs a query, as far as its results are read. Alternatives that fail give none.</summary>
    /// <param name="goal">A statement.</param>
    /// <param name="options">The limits, or null for the defaults.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="ScriptException">The goal has a mistake.</exception>
    /// <exception cref="AklException">While the results are read: a type error, or a limit.</exception>
    public IEnumerable<AklResult> Solve(string goal, AklOptions? options = null, CancellationToken cancellationToken = default)
    {
        (ProcedureTable table, Term query) = Compile(goal);
        return Results();

        IEnumerable<AklResult> Results()
        {
            var run = new Run(table, query, folder, options, cancellationToken);
            for (; run.Next(); run.Reject())
            {
                yield return run.Result();
            }
        }
    }

    /// <summary>
    /// Runs a process that reads the stream <c>In</c> and writes the stream <c>Out</c>.
    /// The next input is asked for when it has nothing else to do.
    /// </summary>
    /// <param name="goal">A statement with those two variables, such as <c>squares(In, Out)</c>.</param>
    /// <param name="input">The items of <c>In</c>, which have no variables.</param>
    /// <param name="options">The limits, or null for the defaults.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <returns>
    /// The items of <c>Out</c>, each as soon as it has no variables. Choices outside guards are split only once the input has ended.
    /// </returns>
    /// <exception cref="AklException">The process fails or is stuck, meets a type error, or passes a limit.</exception>
    public async IAsyncEnumerable<Term> StreamAsync(
        string goal,
        IAsyncEnumerable<Term> input,
        AklOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(input);
        (ProcedureTable table, Term query) = Compile(goal);
        var process = new StreamRun(new Run(table, query, folder, options, cancellationToken));
        IAsyncEnumerator<Term> items = input.GetAsyncEnumerator(cancellationToken);
        await using (items.ConfigureAwait(false))
        {
            for (bool isOver = false; ;)
            {
                bool isBusy = !isOver && process.Work();
                while (process.TakeOutput() is { } item)
                {
                    yield return item;
                }

                if (isOver || process.HasOutputEnded)
                {
                    yield break;
                }

                isOver = !isBusy
                    && !process.Feed(process.IsInputOpen && await items.MoveNextAsync().ConfigureAwait(false) ? items.Current : null);
            }
        }
    }

    private (ProcedureTable Table, Term Query) Compile(string goal)
    {
        (AklReader query, Term head) = program.WithQuery(new Script("query", goal));
        return (procedures.With(query.OwnDefinitions), head);
    }
}
