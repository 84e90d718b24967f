using System.Text.Json.Nodes;

namespace JoinGen.Cli;

/// <summary>How a language shows what is left at the end of an execution.</summary>
/// <param name="Field">Its name in JSON.</param>
/// <param name="ToText">It, on one line.</param>
/// <param name="ToJson">It, as the value of that field.</param>
internal sealed record StateFormat<TState>(string Field, Func<TState, string> ToText, Func<TState, JsonNode> ToJson);

/// <summary>Prints a command's result, as text or as one JSON object, and gives its exit status.</summary>
internal sealed class Report(Terminal terminal, bool isJson)
{
    public bool IsJson => isJson;

    public static JsonArray ToJson(IEnumerable<string> lines) => [.. lines.Select(line => (JsonNode)line)];

    public ExitStatus Checked(IReadOnlyList<string> warnings)
    {
        warnings.ToList().ForEach(terminal.Error.WriteLine);
        return Ended(OutcomeStatus.Success, "No errors", () => new JsonObject { ["status"] = "success", ["warnings"] = ToJson(warnings) });
    }

    public ExitStatus Mistake(Exception mistake)
    {
        terminal.Error.WriteLine(mistake is ScriptException ? mistake.Message : $"joingen: {mistake.Message}");
        if (isJson)
        {
            JsonObject error = mistake is ScriptException script
                ? new()
                {
                    ["message"] = script.Reason,
                    ["id"] = script.Id,
                    ["file"] = script.Path,
                    ["line"] = script.Line,
                    ["column"] = script.Column,
                }
                : new() { ["message"] = mistake.Message };
            terminal.Output.WriteLine(new JsonObject { ["error"] = error }.ToJsonString());
        }

        return ExitStatus.BadInput;
    }

    /// <summary>Prints a line as a run goes. JSON has the trace in its place.</summary>
    public void Progress(Func<string> line)
    {
        if (!isJson)
        {
            terminal.Output.WriteLine(line());
        }
    }

    public ExitStatus Ran<TState>(
        Outcome<TState> outcome,
        int seed,
        StateFormat<TState> format,
        IReadOnlyList<string> warnings,
        bool printsStatus = true)
    {
        Warn(warnings);
        JsonObject Whole()
        {
            JsonObject result = ToJson(outcome, format, hasTrace: true);
            result["seed"] = seed;
            return result;
        }

        bool isCutShort = outcome.Status == OutcomeStatus.Incomplete;
        string status = isCutShort ? "Incomplete: the run reached its limit of steps" : outcome.Status.ToString();
        ExitStatus exit = Ended(outcome.Status, printsStatus ? status : null, Whole);
        if (!isJson && outcome.Status != OutcomeStatus.Success)
        {
            terminal.Error.WriteLine($"To repeat this run, add --seed {seed}");
        }

        return exit;
    }

    /// <summary>Prints the last line of a run or a search, in any language.</summary>
    /// <param name="status">How it has ended.</param>
    /// <param name="text">The line, if there is one.</param>
    /// <param name="json">Makes the object that JSON has in its place.</param>
    public ExitStatus Ended(OutcomeStatus status, string? text, Func<JsonObject> json)
    {
        if ((isJson ? json().ToJsonString() : text) is { } line)
        {
            terminal.Output.WriteLine(line);
        }

        terminal.Output.Flush();
        return status switch
        {
            OutcomeStatus.Success => ExitStatus.Success,
            OutcomeStatus.Failure => ExitStatus.Failure,
            _ => ExitStatus.LimitReached,
        };
    }

    public ExitStatus Explored<TState>(SearchResult<TState> result, StateFormat<TState> format)
    {
        Warn(result.Warnings);
        foreach (Outcome<TState> outcome in result.Outcomes)
        {
            Progress(() => $"{outcome.Status} {format.ToText(outcome.State)}");
            foreach ((int index, string step) in (outcome.Status == OutcomeStatus.Failure ? outcome.Trace : []).Index())
            {
                Progress(() => $"{index + 1,4}. {step}");
            }
        }

        int failures = result.Outcomes.Count(outcome => outcome.Status == OutcomeStatus.Failure);
        string counts = $"{Count(result.States, "state")}, {Count(result.Outcomes.Count, "outcome")}, {Count(failures, "failure")}";
        return result.IsComplete
            ? Ended(failures > 0 ? OutcomeStatus.Failure : OutcomeStatus.Success, $"Complete: {counts}", Whole)
            : Ended(OutcomeStatus.Incomplete, $"Incomplete: {counts}. The search reached its limit, so there may be more", Whole);

        JsonObject Whole() => ToJson(result, format);
    }

    private static JsonObject ToJson<TState>(SearchResult<TState> result, StateFormat<TState> format)
    {
        JsonArray outcomes = [.. result.Outcomes.Select(outcome => ToJson(outcome, format, outcome.Status == OutcomeStatus.Failure))];
        var whole = new JsonObject { ["complete"] = result.IsComplete, ["states"] = result.States, ["outcomes"] = outcomes };
        if (result.Warnings.Count > 0)
        {
            whole["warnings"] = ToJson(result.Warnings);
        }

        return whole;
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static JsonObject ToJson<TState>(Outcome<TState> outcome, StateFormat<TState> format, bool hasTrace)
    {
        JsonObject result =
            new() { ["status"] = outcome.Status.ToString().ToLowerInvariant(), [format.Field] = format.ToJson(outcome.State) };
        if (hasTrace)
        {
            result["trace"] = ToJson(outcome.Trace);
        }

        return result;
    }

    private void Warn(IReadOnlyList<string> warnings)
    {
        foreach (string warning in warnings)
        {
            terminal.Error.WriteLine($"warning: {warning}");
        }
    }
}
