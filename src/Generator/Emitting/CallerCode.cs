using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// The statements that end a call, for each way in which a caller can wait. A <c>Task</c> is a <c>ValueTask</c> until the last moment.
/// </summary>
internal sealed class CallerCode(Channel channel, string runtime)
{
    /// <summary>The argument for a call that nobody waits for.</summary>
    public const string NoWaiter = "caller: null";

    public string ReturnType => IsAwaited ? $"{Calls.Tasks}ValueTask{TypeArgument}" : channel.ReplyType?.Code ?? "void";

    public string WaiterType => $"{runtime}Waiter<{channel.ReplyType?.Code ?? runtime + "NoValue"}>";

    public string TokenParameter => channel.CanBeWithdrawn ? $", {Calls.Token} cancellationToken" : "";

    /// <summary>Gives <c>arrival</c> a waiter.</summary>
    public string RentWaiter => $"arrival.Caller = {WaiterType}.{(IsAwaited ? "Rent" : "RentBlocking")}();";

    /// <summary>The waiter of the call in progress, or null.</summary>
    public string Waiter => channel.Replies ? "arrival.Caller" : NoWaiter;

    public string Cancel => IsAwaited
        ? $"return {Calls.Tasks}ValueTask.FromCanceled{TypeArgument}(cancellationToken);"
        : "throw new global::System.OperationCanceledException(cancellationToken);";

    private bool IsAwaited => channel.Call is CallKind.AwaitsTask or CallKind.AwaitsValueTask;

    private string TypeArgument => channel.ReplyType is null ? "" : $"<{channel.ReplyType.Code}>";

    public string Fail(string exception) =>
        IsAwaited ? $"return {Calls.Tasks}ValueTask.FromException{TypeArgument}({exception});" : $"throw {exception};";

    /// <summary>Returns at once, with the given result if the caller expects one.</summary>
    public string Succeed(string result) =>
        channel.ReplyType is null ? (IsAwaited ? "return default;" : "return;")
        : IsAwaited ? $"return new(result: {result});"
        : $"return {result};";

    /// <summary>Returns what the waiter of <c>arrival</c> will get.</summary>
    public string[] Wait(bool mayBePending)
    {
        string token = mayBePending && channel.CanBeWithdrawn ? "cancellationToken" : "default";
        return !channel.Replies ? [Succeed("")]
            : IsAwaited ? [$"return arrival.Caller.{(channel.ReplyType is null ? "ReleaseAsync" : "ValueAsync")}({token});"]
            : channel.ReplyType is null ? [$"arrival.Caller.Block({token});", "return;"]
            : [$"return arrival.Caller.Block({token});"];
    }
}
