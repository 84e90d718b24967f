using System.Buffers;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Wire;

/// <summary>Names one partition of one object. Both its grain's key and the hash of a partition are part of the stored form.</summary>
internal readonly record struct PartitionAddress(string Class, int Partition, string Key)
{
    /// <summary>A reminder in SQL has 150 characters for its grain's type and key.</summary>
    private const int LongestPlain = 140;

    private const int LongestHint = 60;
    private const int HashBytes = 16;

    private static readonly SearchValues<char> PlainInKey = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-.:@");
    private static readonly SearchValues<char> PlainInClass =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-.");

    /// <summary>
    /// Whether every provider takes it, and tells it from all others. Azure Table writes <c>_</c> for <c>/</c> and three more,
    /// some databases ignore case and trailing spaces, and most refuse control characters.
    /// </summary>
    public bool IsPlain =>
        !Key.AsSpan().ContainsAnyExcept(PlainInKey) && !Class.AsSpan().ContainsAnyExcept(PlainInClass) && ToString().Length <= LongestPlain;

    /// <summary>
    /// The address itself if that is plain. Otherwise a hint for people and a hash, with no slash, so that it is no address.
    /// </summary>
    public string GrainKey =>
        IsPlain ? ToString() : $"{Hint}~{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Escaped)), 0, HashBytes)}";

    /// <summary>The whole address, in a text that survives UTF-8.</summary>
    public string Escaped => KeyText.Escape(ToString());

    private string Hint => string.Concat(ToString().Take(LongestHint).Select(letter => PlainInClass.Contains(letter) ? letter : '.'));

    public static PartitionAddress Parse(string text) => text.Split('/', 3) is [var name, var partition, var key]
        ? new PartitionAddress(name, int.Parse(partition, CultureInfo.InvariantCulture), key)
        : throw new FormatException("An address has a class, a partition and a key.");

    public static PartitionAddress ParseEscaped(string text) => Parse(KeyText.Unescape(text));

    /// <summary>Null if the grain's key is a hash.</summary>
    public static PartitionAddress? InGrainKey(string grainKey) =>
        grainKey.Contains('/', StringComparison.Ordinal) ? Parse(grainKey) : null;

    public static int PartitionOf(DurableClass type, DurableChannel channel, object?[] arguments) =>
        channel.Key < 0 ? 0 : PartitionOf(arguments[channel.Key], type.Partitions);

    /// <summary>
    /// FNV-1a of the key's invariant text, with its halves folded, since its low bits alone see only the low bits of each byte.
    /// </summary>
    public static int PartitionOf(object? key, int partitions)
    {
        string text = key is Enum named ? named.ToString("D") : Convert.ToString(key, CultureInfo.InvariantCulture) ?? "";
        uint hash = 2166136261;
        foreach (byte part in Encoding.UTF8.GetBytes(text))
        {
            hash = unchecked((hash ^ part) * 16777619);
        }

        return (int)((hash ^ (hash >> 16)) % partitions);
    }

    public RemotePartition In(IGrainFactory grains) => new(grains.GetGrain<ISiteGrain>(GrainKey), IsPlain ? null : Escaped);

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Class}/{Partition}/{Key}");
}

/// <summary>A partition's grain, with the address that it must be told if its key is a hash.</summary>
internal sealed class RemotePartition(ISiteGrain grain, string? address)
{
    public Task<Outcome> AskAsync(Attempt request) => grain.AskAsync(address is null ? request : request with { Address = address });

    /// <summary>For one partition that asks another, and will ask again whatever has gone wrong.</summary>
    public async Task<Outcome> TryAskAsync(Attempt request)
    {
        try
        {
            return await AskAsync(request);
        }
        catch (Exception exception)
        {
            return Outcome.Unavailable(exception.Message);
        }
    }
}
