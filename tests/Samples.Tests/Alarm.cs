namespace JoinGen.Samples.Tests;

/// <summary>Waits an hour on the explorer's clock.</summary>
internal sealed partial class Alarm
{
    [Join] public partial Task RingAsync();

    [When("RingAsync() after 1h")]
    private static void Ring() { }
}
