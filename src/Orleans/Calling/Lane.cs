using System.Buffers.Text;
using System.Security.Cryptography;

namespace JoinGen.Orleans.Calling;

/// <summary>
/// Numbers calls, one at a time. To know a repeat, a partition need remember only the last call of each lane, so its memory
/// grows with the number of simultaneous calls and not with their rate.
/// </summary>
internal sealed class Lane
{
    /// <summary>Idle lanes by a hash of the grain, so that a grain sees few beyond those that call it at once.</summary>
    private static readonly Stack<Lane>?[] Idle = new Stack<Lane>?[4096];

    private readonly Stack<Lane> home;
    private long calls;

    private Lane(Stack<Lane> home) => this.home = home;

    public string Name { get; } = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(12));

    public static Lane Rent(int hashOfGrain)
    {
        Stack<Lane> idle = LazyInitializer.EnsureInitialized(ref Idle[(uint)hashOfGrain % Idle.Length], static () => []);
        lock (idle)
        {
            return idle.TryPop(out Lane? lane) ? lane : new Lane(idle);
        }
    }

    public long NextCall() => ++calls;

    public void Return()
    {
        lock (home)
        {
            home.Push(this);
        }
    }
}
