using JoinGen;

namespace Classics;

/// <summary>
/// Santa sleeps until nine reindeer are back or three elves are stuck, and serves one group at a time. The reindeer go first.
/// </summary>
public sealed partial class SantaClaus
{
    private readonly Func<IReadOnlyList<string>, Task> deliver;
    private readonly Func<IReadOnlyList<string>, Task> consult;

    public SantaClaus(Func<IReadOnlyList<string>, Task> deliver, Func<IReadOnlyList<string>, Task> consult)
    {
        this.deliver = deliver;
        this.consult = consult;
        Asleep();
    }

    [Join] public partial Task ReindeerBackAsync(string name);
    [Join] public partial Task ElfStuckAsync(string name);
    [Join(State = true)] private partial void Asleep();

    [When("Asleep() & ReindeerBackAsync(team){9}", Priority = 1)]
    private async Task Deliver(IReadOnlyList<string> team)
    {
        await deliver(team);
        Asleep();
    }

    [When("Asleep() & ElfStuckAsync(elves){3}")]
    private async Task Consult(IReadOnlyList<string> elves)
    {
        await consult(elves);
        Asleep();
    }
}
