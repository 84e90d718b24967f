using JoinGen.Coordination.Bach;

namespace JoinGen.Cli;

/// <summary>Runs one agent a line, each on the store that the last one left.</summary>
internal sealed class BachRepl(Terminal terminal, int seed)
{
    private readonly Random seeds = new(seed);
    private IReadOnlyDictionary<Term, int> store = new Dictionary<Term, int>();

    public ExitStatus Run()
    {
        using var input = new StreamReader(terminal.Input, leaveOpen: true);
        Prompt($"Type an agent, such as tell(t) || get(t). Also: store, reset, quit.{terminal.Output.NewLine}");
        while (true)
        {
            Prompt("bacht> ");
            terminal.Output.Flush();
            string? line = input.ReadLine();
            switch (line?.Trim())
            {
                case null or "quit" or "exit":
                    return ExitStatus.Success;
                case "" or ['%', ..]:
                    break;
                case "reset":
                    store = new Dictionary<Term, int>();
                    goto case "store";
                case "store":
                    terminal.Output.WriteLine(BachSpace.Show(store));
                    break;
                default:
                    RunAgent(line);
                    break;
            }
        }
    }

    private void Prompt(string text) => terminal.Output.Write(terminal.HasKeyboard ? text : "");

    private void RunAgent(string text)
    {
        try
        {
            Outcome<IReadOnlyDictionary<Term, int>> outcome = new BachAgent(new Script("input", text)).Run(seeds.Next(), store, now => terminal.Output.WriteLine(BachSpace.Show(now())));
            store = outcome.State;
            terminal.Output.WriteLine(outcome.Status);
        }
        catch (ScriptException mistake)
        {
            terminal.Error.WriteLine(mistake.Message);
        }
    }
}
