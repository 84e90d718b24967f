using System.Text.Json.Nodes;
using JoinGen.Coordination.Akl;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Cli.Languages;

/// <summary>Reports the results of one AKL query as they come, and then how it has ended.</summary>
internal sealed class AklResults(Report report)
{
    private readonly JsonArray answers = [];

    /// <summary>The goals of the first alternative that has ended suspended.</summary>
    private IReadOnlyList<string>? waiting;
    private bool hasAnswer;

    public void Add(AklResult result)
    {
        if (!result.IsAnswer)
        {
            waiting ??= result.Waiting;
            report.Progress(() => $"Waiting: {string.Join(", ", result.Waiting)}");
            return;
        }

        hasAnswer = true;
        IEnumerable<string> equations = result.Values.Select(entry => $"{entry.Key} = {Print(entry.Value)}");
        report.Progress(() => string.Join(", ", equations.DefaultIfEmpty("yes")));
        if (report.IsJson)
        {
            answers.Add(new JsonObject(result.Values.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)Print(entry.Value)))));
        }
    }

    public ExitStatus End(bool isCutShort)
    {
        OutcomeStatus status = isCutShort ? OutcomeStatus.Incomplete : hasAnswer ? OutcomeStatus.Success : OutcomeStatus.Failure;
        string word = status == OutcomeStatus.Failure && waiting is not null ? "Suspended" : status.ToString();
        JsonObject whole = new() { ["status"] = word.ToLowerInvariant(), ["answers"] = answers };
        if (waiting is not null)
        {
            whole["waiting"] = Report.ToJson(waiting);
        }

        return report.Ended(status, word, () => whole);
    }

    private static string Print(Term term) => TermPrinter.Print(term, AklReader.Dialect);
}
