namespace JoinGen.Runtime.Tests.Support;

/// <summary>Runs a test's own code as the body of each kind of rule.</summary>
internal sealed partial class Probe(JoinOptions? options = null)
{
    [Join] public partial void Post(Action body);
    [Join] public partial void PostAsync(Func<CancellationToken, Task> body);
    [Join] public partial void PostInline(Action body);
    [Join] public partial void PostInlineAsync(Func<Task> body);
    [Join] public partial Task<object?> Call(Func<object?> body);
    [Join] public partial Task<object?> CallAsync(Func<CancellationToken, Task<object?>> body);
    [Join] public partial object? Block(Func<object?> body);

    // Each of these waits for a ticket.
    [Join] public partial void Ticket(int number);
    [Join] public partial void PostJoined(Action body);
    [Join] public partial void PostJoinedInline(Action body);
    [Join] public partial Task<object?> CallJoined(Func<object?> body);
    [Join] public partial object? BlockJoined(Func<object?> body);

    [When("Post(body)"), When("PostJoined(body) & Ticket(_)")]
    [When("PostInline(body)", Inline = true), When("PostJoinedInline(body) & Ticket(_)", Inline = true)]
    private void Run(Action body) => body();

    [When("PostAsync(body)")]
    private async Task RunAsync(Func<CancellationToken, Task> body, CancellationToken closing) => await body(closing);

    [When("PostInlineAsync(body)", Inline = true)]
    private async Task RunInlineAsync(Func<Task> body) => await body();

    [When("Call(body)"), When("Block(body)"), When("CallJoined(body) & Ticket(_)"), When("BlockJoined(body) & Ticket(_)")]
    private object? Evaluate(Func<object?> body) => body();

    [When("CallAsync(body)")]
    private async Task<object?> EvaluateAsync(Func<CancellationToken, Task<object?>> body, CancellationToken closing) => await body(closing);
}
