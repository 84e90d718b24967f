using System.CommandLine;
using System.CommandLine.Invocation;
using JoinGen.Cli.Languages;
using JoinGen.Coordination.Akl;
using JoinGen.Coordination.Search;

namespace JoinGen.Cli;

/// <summary>The command line: its commands and flags, and how mistakes become exit statuses.</summary>
internal sealed class Tool(Terminal terminal)
{
    private readonly ScriptArguments source = new();
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object" };
    private readonly Option<int?> seed =
        new("--seed") { Description = "Decides each choice: the same seed gives the same run", HelpName = "N" };
    private readonly Option<string?> graph =
        new("--graph") { Description = "Write the states and steps to a Graphviz file", HelpName = "OUT.dot" };
    private readonly Option<string?> replay =
        new("--replay") { Description = "ToolBus: a file of events and values, one a line, in place of the tools", HelpName = "EVENTS" };
    private readonly Option<string?> listen = new("--listen")
    {
        Description = "ToolBus: let tools connect over TCP, on loopback unless an address is given",
        HelpName = "[ADDRESS:]PORT",
    };
    private readonly Option<string?> query = new("--query") { Description = "AKL: the statement to run", HelpName = "GOAL" };
    private readonly Option<long?> maxSteps = new("--max-steps") { Description = "AKL: stop after about this many steps", HelpName = "N" };
    private readonly Argument<string> replLanguage = new("language") { Description = "bacht or akl" };
    private readonly Option<int?> maxStates = new("--max-states")
    {
        Description = $"Stop after this many states. The default is {SearchOptions.DefaultMaxStates}, or fewer if they keep growing",
        HelpName = "N",
    };

    public ExitStatus Run(string[] arguments)
    {
        Command root = new("joingen", "Runs, explores and checks BachT (.bacht), ReSpecT (.rsp), ToolBus (.tb) and AKL (.akl) scripts.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            ScriptCommand("run", "Run one execution, and print its trace", RunOnce, seed, replay, listen, query, maxSteps),
            ScriptCommand("explore", "Find every outcome, with a shortest trace to each failure", Explore, maxStates, graph, replay),
            ScriptCommand("check", "Check a script without running it", Check),
            Command("repl", "Run BachT agents or AKL queries at a prompt", Converse, replLanguage, seed),
        };

        // Without response files, since a script or its name may start with '@'.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Action is ParseErrorAction
            ? new Report(terminal, arguments.Contains("--json")).Mistake(
                new UsageException($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See 'joingen --help'."))
            : (ExitStatus)parsed.Invoke(
                new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
    }

    private Command ScriptCommand(string name, string description, Func<ParseResult, Report, ExitStatus> action, params Option[] options) =>
        Command(name, description, action, source.File, [source.Text, source.LanguageName, json, .. options]);

    private Command Command(
        string name,
        string description,
        Func<ParseResult, Report, ExitStatus> action,
        Argument argument,
        params Option[] options)
    {
        Command command = new(name, description) { argument };
        Array.ForEach(options, command.Add);
        command.SetAction(parsed =>
        {
            var report = new Report(terminal, parsed.GetValue(json));
            try
            {
                return (int)action(parsed, report);
            }
            catch (Exception mistake) when (mistake is ScriptException or UsageException)
            {
                return (int)report.Mistake(mistake);
            }
        });
        return command;
    }

    private ExitStatus Check(ParseResult parsed, Report report) => report.Checked(source.Read(parsed, terminal).Warnings);

    private ExitStatus RunOnce(ParseResult parsed, Report report)
    {
        IScript script = source.Read(parsed, terminal);
        return script.Run(SettingsIn(parsed, script), report);
    }

    private ExitStatus Explore(ParseResult parsed, Report report)
    {
        int? limit = parsed.GetValue(maxStates);
        if (limit is < 1 or > StateSet.MostStates)
        {
            throw new UsageException($"--max-states is from 1 to {StateSet.MostStates}, not {limit}.");
        }

        IScript script = source.Read(parsed, terminal);
        Settings settings = SettingsIn(parsed, script);
        return GraphFile.With(parsed.GetValue(graph), writer =>
            terminal.WithProgress(progress =>
                script.Explore(settings, new SearchOptions { GivenMaxStates = limit, Graph = writer, Progress = progress })))(report);
    }

    private ExitStatus Converse(ParseResult parsed, Report report) =>
        Language.Named(parsed.GetRequiredValue(replLanguage)).NewRepl?.Invoke(SettingsIn(parsed, null)).Run()
            ?? throw new UsageException("Only bacht and akl have a prompt.");

    private Settings SettingsIn(ParseResult parsed, IScript? script) => new Settings(
        parsed.GetValue(seed),
        parsed.GetValue(replay),
        parsed.GetValue(listen),
        parsed.GetValue(query),
        parsed.GetValue(maxSteps) ?? new AklOptions().MaxSteps,
        terminal) switch
    {
        { Replay: not null } or { Listen: not null } when script is not ToolBusScript =>
            throw new UsageException("--replay and --listen are for ToolBus scripts."),
        { Replay: not null, Listen: not null } =>
            throw new UsageException("--replay takes the place of the tools, so it cannot go with --listen."),
        { Query: not null } when script is not AklScript => throw new UsageException("--query is for AKL programs."),
        { MaxSteps: < 1 } => throw new UsageException("--max-steps is at least 1."),
        var settings => settings,
    };
}
