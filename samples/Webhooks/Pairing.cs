using JoinGen;
using Microsoft.EntityFrameworkCore;

namespace Webhooks;

public sealed partial class Pairing
{
    private readonly JoinOptions options;

    public Pairing(JoinOptions options)
    {
        this.options = options;
        Writer();
    }

    [Join] public partial ValueTask ReceiveAsync(string id, Webhook hook);
    [Join(State = true, Key = nameof(id))] private partial void Seen(string id);
    [Join] private partial void Unpaired(int order, Webhook hook);
    [Join] private partial void Unsaved(Row row);
    [Join] private partial void Writer();

    [When("ReceiveAsync(id, hook) & !Seen(id)")]
    private void Admit(string id, Webhook hook)
    {
        Unpaired(hook.Order, hook);
        Seen(id);
    }

    [When("ReceiveAsync(id, _) & ?Seen(id)")] private static void DropRepeat() { }
    [When("Seen(_) after 1h")] private static void Forget() { }

    [When("""Unpaired(order, { Kind: "placed" } placed) & Unpaired(order, { Kind: "paid" } paid)""")]
    private void Pair(int order, Webhook placed, Webhook paid)
    {
        Unsaved(new Row(placed.Id, order, placed.Kind, paid.Id));
        Unsaved(new Row(paid.Id, order, paid.Kind, placed.Id));
    }

    [When("Unpaired(order, hook) after 15m")]
    private void GiveUp(int order, Webhook hook) => Unsaved(new Row(hook.Id, order, hook.Kind, Partner: null));

    // SQLite has one writer at a time, so each batch borrows the one Writer message.
    [When("Unsaved(rows){1,500} after 1s & using Writer()")]
    private static async Task SaveAsync(IReadOnlyList<Row> rows, [FromScope] Database database)
    {
        // A repeat that comes after a restart has not been seen by this process.
        string[] ids = [.. rows.Select(row => row.Id)];
        HashSet<string> saved = await database.Rows.Select(row => row.Id).Where(id => ids.Contains(id)).ToHashSetAsync();
        database.AddRange(rows.Where(row => saved.Add(row.Id)));
        await database.SaveChangesAsync();
    }
}
