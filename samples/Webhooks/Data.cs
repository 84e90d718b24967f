using Microsoft.EntityFrameworkCore;

namespace Webhooks;

/// <summary>What a provider posts. Its kind is "placed" or "paid", and a repeat has the same id.</summary>
public sealed record Webhook(string Id, int Order, string Kind);

/// <summary>A webhook in the database, with the id of its partner, or null if none came in time.</summary>
public sealed record Row(string Id, int Order, string Kind, string? Partner);

public sealed class Database(DbContextOptions<Database> options) : DbContext(options)
{
    public DbSet<Row> Rows => Set<Row>();
}
