namespace JoinGen.Samples.Web;

/// <summary>Starts conversations. It keeps no table of them: each attaches a better rule to the channel of visits.</summary>
internal sealed partial class Lobby
{
    public const int Capacity = 100;

    private readonly JoinChannel<(Guid, int, string?), Page?> visits = new("Visit");
    private readonly JoinChannel seats = new("Seat");
    private readonly JoinOptions options;

    public Lobby(JoinOptions options)
    {
        this.options = options;
        Joins.Attach(this);
        for (int i = 0; i < Capacity; i++)
        {
            seats.Send();
        }
    }

    /// <summary>Returns null if there is no such conversation, or no longer.</summary>
    public ValueTask<Page?> VisitAsync(Guid id, int number, string? answer = null) => visits.CallAsync((id, number, answer));

    /// <summary>Returns null if every seat is taken.</summary>
    [Join] public partial Task<Guid?> StartAsync(Func<Dialog, Task<Prompt>> script);

    [When("StartAsync(script) & seats()")]
    private Guid? Admit(Func<Dialog, Task<Prompt>> script)
    {
        var id = Guid.NewGuid();
        new Conversation(id, visits, seats, options).Open(script);
        return id;
    }

    [When("StartAsync(_)")]
    private static Guid? Full() => null;

    [When("visits(_, _, _)")]
    private static Page? Unknown() => null;
}
