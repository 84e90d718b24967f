namespace JoinGen.Compiler.Tests.Reference;

// What a call does at its channel's limit.
internal partial class ModelObject
{
    private readonly List<Message> senders = [];

    private bool IsFull(Place place) => pending.Count(other => other.Place == place) + holds.Count(hold => hold.Place == place) >= place.Channel.Limit;

    private bool IsPastLimit(Message message) =>
        IsFull(message.Place) && !(table.Among([.. pending, message], served, IsHeld) is [Match best, ..] && best.UsesUp(message.Channel));

    private Func<string?> TurnAway(Message message, CancellationToken token)
    {
        coverage.Add(message.Channel.FullMode.ToString());
        if (message.Channel.IsKeyed)
        {
            coverage.Add(Coverage.KeyedLimit);
        }

        if (message.Channel.FullMode == JoinFullMode.Wait)
        {
            senders.Add(message);
            token.Register(() => WithdrawSender(message));
            return () => outcomes.GetValueOrDefault(message);
        }

        pending.Add(message);
        Message dropped = message.Channel.FullMode == JoinFullMode.DropOldest ? pending.First(other => other.Place == message.Place) : message;
        pending.Remove(dropped);
        FireWhatFits(cause: null);
        Firings.Add(CSharpText.Call("dropped " + dropped.Channel.Name, dropped.Arguments));
        return () => Outcome.Sent;
    }

    private void WithdrawSender(Message message)
    {
        if (senders.Remove(message))
        {
            coverage.Add(Coverage.SenderWithdrawn);
            outcomes.Add(message, Outcome.Cancelled);
        }
    }

    private void FillRoom(Place place)
    {
        while (!IsFull(place) && senders.Find(sender => sender.Place == place) is Message sender)
        {
            coverage.Add(Coverage.SenderAccepted);
            senders.Remove(sender);
            outcomes.Add(sender, Outcome.Released);
            pending.Add(AsNew(sender));
        }
    }
}
