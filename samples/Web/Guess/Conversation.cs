namespace JoinGen.Samples.Web;

/// <summary>Claims the visits that carry its id, until nobody has come for a while.</summary>
internal sealed partial class Conversation(Guid id, JoinChannel<(Guid, int, string?), Page?> visits, JoinChannel seats, JoinOptions options)
{
    public const int IdleMinutes = 10;

    private readonly TimeSpan patience = TimeSpan.FromMinutes(IdleMinutes);

    public void Open(Func<Dialog, Task<Prompt>> script) => Idle(new History(script), Joins.Attach(this));

    [Join(Limit = 16)] private partial Task<Page?> TurnAsync(int number, string? answer);
    [Join(State = true)] private partial void Idle(History history, IDisposable attachment);
    [Join] private partial void Expired();

    // This rule must not wait for Idle: while the conversation was busy, the lobby's rule would take the visit.
    [When("visits(this.id, number, answer)")]
    private Task<Page?> Claim(int number, string? answer) => TurnAsync(number, answer);

    [When("TurnAsync(number, answer) & Idle(history, attachment)")]
    private async Task<Page?> ServeAsync(int number, string? answer, History history, IDisposable attachment)
    {
        Page page = await history.VisitAsync(number, answer);
        Idle(history, attachment);
        return page;
    }

    [When("Idle(_, attachment) after this.patience")]
    private void Expire(IDisposable attachment)
    {
        seats.Send();
        attachment.Dispose();
        Expired();
    }

    [When("TurnAsync(_, _) & ?Expired()")]
    private static Page? TooLate() => null;
}
