namespace JoinGen.Samples.Web;

internal sealed record Prompt(string Title, string Text, bool IsQuestion = true);

/// <summary>One run of a script, suspended between a question and its answer. It holds no thread, so it can just be dropped.</summary>
internal sealed partial class Dialog
{
    public Dialog(Func<Dialog, Task<Prompt>> script) => Begin(script);

    public Task<string> AskAsync(string title, string text)
    {
        Said(new Prompt(title, text));
        return ListenAsync();
    }

    [Join] public partial Task<Prompt> NextPromptAsync();
    [Join] public partial void Answer(string text);
    [Join] private partial void Begin(Func<Dialog, Task<Prompt>> script);
    [Join] private partial void Said(Prompt prompt);
    [Join] private partial Task<string> ListenAsync();

    [When("Begin(script)")]
    private async Task RunAsync(Func<Dialog, Task<Prompt>> script) => Said(await script(this));

    [When("NextPromptAsync() & Said(prompt)")]
    private static Prompt Show(Prompt prompt) => prompt;

    [When("ListenAsync() & Answer(text)")]
    private static string Resume(string text) => text;
}
