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
        terminal.Output.WriteLine(
            isJson ? new JsonObject { ["status"] = "success", ["warnings"] = ToJson(warnings) }.ToJsonString() : "No errors");
        return ExitStatus.Success;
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
        if (isJson)
        {
            JsonObject result = ToJson(outcome, format, hasTrace: true);
            result["seed"] = seed;
            terminal.Output.WriteLine(result.ToJsonString());
        }
        else
        {
            if (printsStatus)
            {
                terminal.Output.WriteLine(
                    outcome.Status == OutcomeStatus.Incomplete
                        ? "Incomplete: the run reached its limit of steps"
                        : outcome.Status.ToString());
            }

            terminal.Output.Flush();
            if (outcome.Status != OutcomeStatus.Success)
            {
                terminal.Error.WriteLine($"To repeat this run, add --seed {seed}");
            }
        }

        return outcome.Status switch
        {
            OutcomeStatus.Success => ExitStatus.Success,
            OutcomeStatus.Failure => ExitStatus.Failure,
            _ => ExitStatus.LimitReached,
        };
    }

    public ExitStatus Explored<TState>(SearchResult<TState> result, StateFormat<TState> format)
    {
        Warn(result.Warnings);
        int failures = result.Outcomes.Count(outcome => outcome.Status == OutcomeStatus.Failure);
        if (isJson)
        {
            JsonArray outcomes =
                [.. result.Outcomes.Select(outcome => ToJson(outcome, format, hasTrace: outcome.Status == OutcomeStatus.Failure))];
            var report = new JsonObject { ["complete"] = result.IsComplete, ["states"] = result.States, ["outcomes"] = outcomes };
            if (result.Warnings.Count > 0)
            {
                report["warnings"] = new JsonArray([.. result.Warnings.Select(warning => JsonValue.Create(warning))]);
            }

            terminal.Output.WriteLine(report.ToJsonString());
        }
        else
        {
            foreach (Outcome<TState> outcome in result.Outcomes)
            {
                terminal.Output.WriteLine($"{outcome.Status} {format.ToText(outcome.State)}");
                foreach ((int index, string step) in (outcome.Status == OutcomeStatus.Failure ? outcome.Trace : []).Index())
                {
                    terminal.Output.WriteLine($"{index + 1,4}. {step}");
                }
            }

            string counts = $"{Count(result.States, "state")}, {Count(result.Outcomes.Count, "outcome")}, {Count(failures, "failure")}";
            terminal.Output.WriteLine(
                result.IsComplete ? $"Complete: {counts}" : $"Incomplete: {counts}. The search reached its limit, so there may be more");
        }

        return !result.IsComplete ? ExitStatus.LimitReached : failures > 0 ? ExitStatus.Failure : ExitStatus.Success;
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
