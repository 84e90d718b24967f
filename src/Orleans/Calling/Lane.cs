using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace JoinGen.Orleans.Calling;

/// <summary>
/// Numbers calls, one at a time. To know a repeat, a site need remember only the last call of each lane, so its memory
/// grows with the number of simultaneous calls and not with their rate.
/// </summary>
internal sealed class Lane
{
    private static readonly ConcurrentStack<Lane> Idle = new();

    private long calls;

    public string Name { get; } = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(12));

    public static Lane Rent() => Idle.TryPop(out Lane? lane) ? lane : new Lane();

    public long NextCall() => ++calls;

    public void Return() => Idle.Push(this);
}
