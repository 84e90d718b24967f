using JoinGen.Coordination.Akl;
using JoinGen.Coordination.Reading;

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
        var results = new AklResults(report);
        try
        {
            foreach (AklResult result in program.Solve(query, options))
            {
                results.Add(result);
            }
        }
        catch (AklException error)
        {
            terminal.Error.WriteLine(error.IsLimit ? error.Message : throw new UsageException(error.Message));
            return results.End(isCutShort: true);
        }

        return results.End(isCutShort: false);
    }

    public Func<Report, ExitStatus> Explore(Settings settings, SearchOptions options) =>
        throw new UsageException("AKL has its own search. Use run with --query GOAL.");
}
