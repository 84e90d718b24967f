namespace JoinGen.Model.Rules;

/// <summary>What <c>[Durable]</c> adds to a class.</summary>
/// <param name="Name">The class's name in the store.</param>
/// <param name="Partitions">1 unless it is partitioned.</param>
/// <param name="ClientClass">The declaration of the class that holds the client's methods.</param>
/// <param name="Channels">Its instance channels.</param>
internal sealed record Durability(string Name, int Partitions, string ClientClass, EquatableArray<RemoteChannel> Channels);

/// <summary>A channel of a durable class.</summary>
/// <param name="Index">Its index in the class.</param>
/// <param name="Key">The position of the parameter that picks the partition, or -1.</param>
/// <param name="Access">The accessibility of the client's method. Null if the channel is the class's own affair.</param>
/// <param name="Defaults">For each parameter, nothing or its <c> = value</c>.</param>
internal sealed record RemoteChannel(int Index, int Key, string? Access, EquatableArray<string> Defaults);
