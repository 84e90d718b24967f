using System.CommandLine;
using JoinGen.Cli.Languages;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;

namespace JoinGen.Cli;

/// <summary>The three ways to give a script: a file, standard input, or text on the command line.</summary>
internal sealed class ScriptArguments
{
    public Argument<string?> File { get; } =
        new("file") { Description = "The script, or - for standard input", Arity = ArgumentArity.ZeroOrOne };

    public Option<string?> Text { get; } = new("-e") { Description = "A script, in place of a file", HelpName = "TEXT" };

    public Option<string?> LanguageName { get; } =
        new("--lang") { Description = $"{Language.Names}. By default, the file's extension decides", HelpName = "NAME" };

    public IScript Read(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(File);
        string? text = parsed.GetValue(Text);
        if ((path is null) == (text is null))
        {
            throw new UsageException("Give one script: a file, - for standard input, or -e TEXT.");
        }

        Language language = parsed.GetValue(LanguageName) is { } name ? Language.Named(name) : Language.OfFile(path);
        return language.Read(path switch
        {
            null => new Script("text", text!),
            "-" => ScriptFiles.Read("input", terminal.Input),
            _ => ScriptFiles.Load(path),
        });
    }
}
