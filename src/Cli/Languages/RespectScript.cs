using System.Text.Json.Nodes;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect;
using Centres = System.Collections.Generic.IReadOnlyDictionary<
    JoinGen.Coordination.Term,
    System.Collections.Generic.IReadOnlyList<JoinGen.Coordination.Term>>;

namespace JoinGen.Cli.Languages;

internal sealed class RespectScript(Script script) : IScript
{
    private static readonly StateFormat<Centres> Format = new(
        "centres",
        centres =>
            string.Join(' ', centres.Select(centre => $"{centre.Key} {{ {string.Concat(centre.Value.Select(tuple => $"{tuple} "))}}}")),
        centres => new JsonObject(centres.Select(centre =>
            KeyValuePair.Create(centre.Key.ToString(), (JsonNode?)Report.ToJson(centre.Value.Select(tuple => tuple.ToString()))))));

    private readonly RespectScene scene = new(script);

    public IReadOnlyList<string> Warnings => scene.Warnings;

    public ExitStatus Run(Settings settings, Report report)
    {
        Outcome<Centres> outcome = scene.Run(settings.Seed, out IReadOnlyList<string> warnings);
        foreach (string step in outcome.Trace)
        {
            report.Progress(() => step);
        }

        report.Progress(() => Format.ToText(outcome.State));
        return report.Ran(outcome, settings.Seed, Format, warnings);
    }

    public Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options)
    {
        SearchResult<Centres> result = scene.Explore(options);
        return report => report.Explored(result, Format);
    }
}
