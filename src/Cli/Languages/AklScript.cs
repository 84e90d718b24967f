using System.Text.Json.Nodes;
using JoinGen.Coordination.Akl;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Cli.Languages;

internal sealed class AklScript(Script script) : IScript
{
    private readonly AklProgram program = new(script);

    public IReadOnlyList<string> Warnings => program.Warnings;

    public ExitStatus Run(Settings settings, Report report)
    {
        string query = settings.Query ?? throw new UsageException("An AKL program needs --query GOAL.");
        Terminal terminal = settings.Terminal;
        Warnings.ToList().ForEach(terminal.Error.WriteLine);
        using var input = new StreamReader(terminal.Input, leaveOpen: true);
        var options = new AklOptions
        {
            GivenSeed = settings.GivenSeed,
            MaxSteps = settings.MaxSteps,
            Input = input,
            Output = report.IsJson ? terminal.Error : terminal.Output,
            Error = terminal.Error,
        };
        JsonArray answers = [];
        IReadOnlyList<string>? waiting = null;
        bool hasAnswer = false;
        string? limit = null;
        try
        {
            foreach (AklResult result in program.Solve(query, options))
            {
                hasAnswer = hasAnswer || result.IsAnswer;
                waiting = waiting ?? (result.IsAnswer ? null : result.Waiting);
                report.Progress(() => !result.IsAnswer ? $"Waiting: {string.Join(", ", result.Waiting)}"
                    : result.Values.Count == 0 ? "yes"
                    : string.Join(", ", result.Values.Select(entry => $"{entry.Key} = {Print(entry.Value)}")));
                if (result.IsAnswer && report.IsJson)
                {
                    answers.Add(
                        new JsonObject(result.Values.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)Print(entry.Value)))));
                }
            }
        }
        catch (AklException error)
        {
            limit = error.IsLimit ? error.Message : throw new UsageException(error.Message);
            settings.Terminal.Error.WriteLine(limit);
        }

        string status = limit is not null ? "Incomplete" : hasAnswer ? "Success" : waiting is null ? "Failure" : "Suspended";
        JsonObject whole = new() { ["status"] = status.ToLowerInvariant(), ["answers"] = answers };
        if (waiting is not null)
        {
            whole["waiting"] = Report.ToJson(waiting);
        }

        settings.Terminal.Output.WriteLine(report.IsJson ? whole.ToJsonString() : status);
        return limit is not null ? ExitStatus.LimitReached : hasAnswer ? ExitStatus.Success : ExitStatus.Failure;
    }

    public Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options) =>
        throw new UsageException("AKL has its own search. Use run with --query GOAL.");

    private static string Print(Term term) => TermPrinter.Print(term, AklReader.Dialect);
}
