using System.Text.Json;
using JoinGen;
using JoinGen.Hosting;
using Microsoft.EntityFrameworkCore;
using Webhooks;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning).AddFilter("Microsoft.EntityFrameworkCore", LogLevel.Warning);
builder.Services.AddDbContext<Database>(options => options.UseSqlite(builder.Configuration["database"] ?? "Data Source=webhooks.db"));
builder.Services.AddHealthChecks().AddJoinCheck();
builder.Services.AddJoin<Pairing>(options =>
{
    options.MaxPending = 100_000;
    options.OnError = failure => Report(failure.Messages);
    options.OnLeft = (messages, _) =>
    {
        Report(messages);
        return Task.CompletedTask;
    };
});

await using WebApplication app = builder.Build();
using (IServiceScope scope = app.Services.CreateScope())
{
    scope.ServiceProvider.GetRequiredService<Database>().Database.EnsureCreated();
}

app.MapHealthChecks("/health");
app.MapPost("/webhooks", async (Webhook hook, Pairing pairing) =>
{
    if (hook is not { Id.Length: > 0 and <= 100, Kind: "placed" or "paid" })
    {
        return Results.BadRequest("A webhook needs an id of 1 to 100 characters, and the kind placed or paid.");
    }

    await pairing.ReceiveAsync(hook.Id, hook);
    return Results.Accepted();
});
if (app.Environment.IsDevelopment())
{
    app.MapGet("/joins", (HostedJoins joins) => Results.Content(joins.ToHtml(), "text/html; charset=utf-8"));
}

await app.RunAsync();

// Whatever was acknowledged and did not reach the database gets a line, from which it can be posted again.
static void Report(IEnumerable<PendingMessage> messages)
{
    foreach (object? unsaved in messages.SelectMany(message => message.Arguments).Where(argument => argument is Webhook or Row))
    {
        Console.Error.WriteLine($"left {JsonSerializer.Serialize(unsaved, JsonSerializerOptions.Web)}");
    }
}
