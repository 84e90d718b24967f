using Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace JoinGen.Orleans.Tests;

public interface IPostman : IGrainWithIntegerKey
{
    Task Deliver(JoinClient<Mailbox> mailbox);
}

public sealed class Postman : Grain, IPostman
{
    public Task Deliver(JoinClient<Mailbox> mailbox) => mailbox.Put("letter");
}

public sealed class HostingTests
{
    [Fact]
    public async Task The_default_is_one_silo_with_no_set_up()
    {
        using IHost host = ((HostApplicationBuilder)LoopbackCluster.NewHost().AddDurable<Mailbox>().AddDurable<Reminder>()).Build();
        await host.StartAsync().Soon();
        IGrainFactory grains = host.Services.GetRequiredService<IGrainFactory>();
        JoinClient<Mailbox> mailbox = grains.GetJoinClient<Mailbox>("a");

        await grains.GetGrain<IPostman>(0).Deliver(mailbox).Soon();
        Assert.Equal("letter", await mailbox.Take().Soon());
        var serializer = host.Services.GetRequiredService<global::Orleans.Serialization.Serializer>();
        Assert.Equal(mailbox, serializer.Deserialize<JoinClient<Mailbox>>(serializer.SerializeToArray(mailbox)));
        Assert.Contains("Call AddDurable", (await Assert.ThrowsAsync<InvalidOperationException>(() => grains.GetJoinClient<Counter>("a", TimeSpan.Zero).Add().Soon())).Message);
        Assert.Contains("resolve service for type 'JoinGen.Orleans.Tests.World'", (await Assert.ThrowsAsync<InvalidOperationException>(() => grains.GetJoinClient<Reminder>("a").Note("").Soon())).Message);
        await host.StopAsync().Soon();
    }

    [Theory]
    [InlineData("need a grain storage")]
    [InlineData("need reminders")]
    [InlineData("both stored as \"stock\"")]
    [InlineData("call AddDurable on the silo's builder")]
    public async Task A_silo_that_could_lose_messages_does_not_start(string reason)
    {
        HostApplicationBuilder builder = LoopbackCluster.NewHost();
        builder.UseOrleans(silo => _ = reason switch
        {
            "need a grain storage" => silo.UseLocalhostClustering().AddDurable<Mailbox>(),
            "need reminders" => silo.UseLocalhostClustering().AddMemoryGrainStorageAsDefault().AddDurable<Mailbox>(),
            "both stored as \"stock\"" => silo.UseLocalhostClustering().AddDurable<OldStock>().AddDurable<NewStock>(),
            _ => (object)(silo.UseLocalhostClustering(), builder.AddDurable<Mailbox>()),
        });
        IHost host = builder.Build();
        Assert.Contains(reason, (await Assert.ThrowsAsync<OrleansConfigurationException>(() => host.StartAsync().Soon())).Message);
    }
}
