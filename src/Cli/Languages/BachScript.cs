using System.Text.Json.Nodes;
using JoinGen.Coordination.Bach;
using JoinGen.Coordination.Bach.Syntax;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;
using Store = System.Collections.Generic.IReadOnlyDictionary<JoinGen.Coordination.Term, int>;

namespace JoinGen.Cli.Languages;

internal sealed class BachScript(Script script) : IScript
{
    private static readonly StateFormat<Store> Format = new("store", BachSpace.Show, store => new JsonObject(store
        .Select(entry => KeyValuePair.Create(TermPrinter.Print(entry.Key, BachSyntax.Dialect), (JsonNode?)entry.Value))
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)));

    private readonly BachAgent agent = new(script);

    public ExitStatus Run(Settings settings, Report report) =>
        report.Ran(agent.Run(settings.Seed, new Dictionary<Term, int>(), report.Progress), settings.Seed, Format, []);

    public Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options)
    {
        SearchResult<Store> result = agent.Explore(options);
        return report => report.Explored(result, Format);
    }
}
