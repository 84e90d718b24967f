namespace JoinGen.Generator.Planning;

/// <summary>For a channel whose senders wait for room. Their messages are kept apart, where no rule sees them.</summary>
/// <param name="Field">The field that holds the senders.</param>
/// <param name="Lines">Their order, for each key.</param>
/// <param name="Limit">The field that holds the limit as it was last read, if it is not a constant.</param>
/// <param name="Wait">The method that adds a sender.</param>
/// <param name="FillRoom">The method that accepts senders while there is room.</param>
/// <param name="Accept">The method that accepts one.</param>
/// <param name="Remove">The method that removes one.</param>
internal sealed record SenderPlan(
    string Field,
    MessageIndex Lines,
    string Limit,
    string Wait,
    string FillRoom,
    string Accept,
    string Remove);
