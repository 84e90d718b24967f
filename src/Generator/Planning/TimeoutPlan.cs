using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>The messages of a channel that are still waiting out one <c>after</c>. A message that has waited long enough is due.</summary>
/// <param name="Delay">How long they wait.</param>
/// <param name="Fit">The test that they have passed, or null for all messages.</param>
/// <param name="IsHurried">Whether the wait is over as soon as the object drains.</param>
/// <param name="Field">The field that holds their deadlines.</param>
/// <param name="Local">The local that holds a duration that was read from the object.</param>
/// <param name="OnDue">The method that is called when a message is due.</param>
internal sealed record TimeoutPlan(Amount Delay, Fit? Fit, bool IsHurried, string Field, string Local, string OnDue)
{
    /// <summary>Where the duration is in the message, if a variable gives it.</summary>
    public Value? Source { get; init; }

    /// <summary>The field of the message that keeps a duration that varies, if the message may be stored long after its call.</summary>
    public string? Saved { get; init; }

    /// <summary>Whether a younger message may be due before an older one.</summary>
    public bool Varies => Delay.Member is not null;

    public bool MayBeZero => Varies || Delay.Constant == 0;
}
