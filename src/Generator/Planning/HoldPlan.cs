namespace JoinGen.Generator.Planning;

/// <summary>
/// For a channel whose messages still count while a rule has them: a state that has keys, is claimed or is borrowed, and a limited
/// channel that is borrowed from. Such a message leaves every index but the channel's key index, and its slot stays behind as a hold.
/// </summary>
/// <param name="Field">The field of the message that ties it to its slot.</param>
/// <param name="Take">The method that turns a pending message into a hold.</param>
/// <param name="Claim">The method that makes a hold for a free key.</param>
/// <param name="Free">The method that removes a hold.</param>
/// <param name="End">The method with which a rule that ends frees its key, unless that has been sent.</param>
/// <param name="Return">The method with which it puts a message back.</param>
/// <param name="IsHeld">The method that tells whether a hold is still there.</param>
/// <param name="Reclaim">The method that takes the lock and claims a key again, for a durable rule that a crash interrupted.</param>
internal sealed record HoldPlan(
    string Field,
    string Take,
    string Claim,
    string Free,
    string End,
    string Return,
    string IsHeld,
    string Reclaim);
