using System.Runtime.CompilerServices;

namespace JoinGen.Samples.Web;

public sealed record Frame(long Number, Limbs Legs, Limbs Arms, Torso Body);

/// <summary>Makes a frame when all three scripts have a pose, the frame is due, and the viewer is ready for it.</summary>
internal sealed partial class Stage(JoinOptions options)
{
    private readonly JoinChannel<Limbs, long> legs = new("Legs");
    private readonly JoinChannel<Limbs, long> arms = new("Arms");
    private readonly JoinChannel<Torso, long> body = new("Body");

    public async IAsyncEnumerable<Frame> PlayAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var curtain = new CancellationTokenSource();
        using IDisposable attached = Joins.Attach(this);
        Task scripts = Task.WhenAll(
            Scripts.LegsAsync(pose => legs.CallAsync(pose, curtain.Token).AsTask()),
            Scripts.ArmsAsync(pose => arms.CallAsync(pose, curtain.Token).AsTask()),
            Scripts.BodyAsync(pose => body.CallAsync(pose, curtain.Token).AsTask()));
        try
        {
            Due(0);
            while (true)
            {
                yield return await NextFrameAsync(cancellationToken);
            }
        }
        finally
        {
            await curtain.CancelAsync();
            await Joins.Of(this).CloseAsync();

            // The scripts end by cancellation, and this rethrows it or any fault of theirs.

            // The curtain cancels them. Only a failure of their own is worth passing on.
            await scripts.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (scripts.IsFaulted)
            {
                await scripts;
            }
        }
    }

    [Join] private partial ValueTask<Frame> NextFrameAsync(CancellationToken cancellationToken);
    [Join] private partial void Due(long number);
    [Join] private partial void Drawn(long number);

    [When("NextFrameAsync() & Due(number) & legs(stride) -> legsCue & arms(swing) -> armsCue & body(torso) -> bodyCue")]
    private Frame Draw(long number, Limbs stride, Limbs swing, Torso torso, Reply<long> legsCue, Reply<long> armsCue, Reply<long> bodyCue)
    {
        Drawn(number);
        legsCue.Return(number);
        armsCue.Return(number);
        bodyCue.Return(number);
        return new Frame(number, stride, swing, torso);
    }

    [When("Drawn(number) after 40ms")]
    private void Tick(long number) => Due(number + 1);
}
