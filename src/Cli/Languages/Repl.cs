namespace JoinGen.Cli.Languages;

/// <summary>A prompt. A mistake in one line loses nothing that earlier lines have made.</summary>
internal abstract class Repl(Terminal terminal, string language, string greeting)
{
    protected Terminal Terminal => terminal;

    public ExitStatus Run()
    {
        using var input = new StreamReader(terminal.Input, leaveOpen: true);
        Prompt(greeting + terminal.Output.NewLine);
        for (Prompt($"{language}> "); input.ReadLine()?.Trim() is { } line and not ("quit" or "exit"); Prompt($"{language}> "))
        {
            try
            {
                if (line == "reset")
                {
                    Reset();
                }
                else if (line is not ("" or ['%', ..]))
                {
                    Evaluate(line);
                }
            }
            catch (Exception mistake) when (mistake is ScriptException or UsageException)
            {
                new Report(terminal, isJson: false).Mistake(mistake);
            }
        }

        return ExitStatus.Success;
    }

    protected abstract void Reset();

    protected abstract void Evaluate(string line);

    private void Prompt(string text)
    {
        terminal.Output.Write(terminal.HasKeyboard ? text : "");
        terminal.Output.Flush();
    }
}
