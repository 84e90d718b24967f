using JoinGen.Coordination.Reading;

namespace JoinGen.Cli.Languages;

/// <summary>A script that has been read and checked.</summary>
internal interface IScript
{
    IReadOnlyList<string> Warnings => [];

    ExitStatus Run(Settings settings, Report report);

    /// <summary>Searches, and returns how to report the result once the progress display has gone.</summary>
    Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options);
}

/// <summary>
/// What the command line says about running a script.
/// Only the ToolBus has inputs to replay or an address to listen on, and only AKL a query.
/// </summary>
internal sealed record Settings(int? GivenSeed, string? Replay, string? Listen, string? Query, long MaxSteps, Terminal Terminal)
{
    /// <summary>The seed that was given, or else a random one.</summary>
    public int Seed { get; } = GivenSeed ?? Random.Shared.Next(1_000_000);
}

internal sealed record Language(string Name, string Extension, Func<Script, IScript> Read, Func<Settings, Repl>? NewRepl = null)
{
    private static readonly Language[] All =
    [
        new("bacht", "bacht", script => new BachScript(script), settings => new BachRepl(settings)),
        new("respect", "rsp", script => new RespectScript(script)),
        new("toolbus", "tb", script => new ToolBusScript(script)),
        new("akl", "akl", script => new AklScript(script), settings => new AklRepl(settings)),
    ];

    public static string Names => $"{string.Join(", ", All[..^1].Select(language => language.Name))} or {All[^1].Name}";

    public static Language Named(string name) =>
        Array.Find(
            All,
            language => name.Equals(language.Name, StringComparison.OrdinalIgnoreCase)
                || name.Equals(language.Extension, StringComparison.OrdinalIgnoreCase))
        ?? throw new UsageException($"There is no language '{name}'. Expected {Names}.");

    public static Language OfFile(string? path) => ByExtension(path)
        ?? throw new UsageException(
            $"Cannot tell the language{(path is null or "-" ? "" : $" of '{path}' from its extension")}. Add --lang {Names}.");

    public static bool IsScript(string path) => ByExtension(path) is not null;

    private static Language? ByExtension(string? path) =>
        Array.Find(All, language => $".{language.Extension}".Equals(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase));
}
