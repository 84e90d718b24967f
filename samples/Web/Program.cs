using JoinGen.Samples.Web;

await using WebApplication app = Site.Create(args, TimeProvider.System, Random.Shared);
await app.RunAsync();
