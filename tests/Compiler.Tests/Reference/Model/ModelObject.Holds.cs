namespace JoinGen.Compiler.Tests.Reference;

// The keys that rules hold, and the messages that they borrow.
internal partial class ModelObject
{
    private readonly List<Hold> holds = [];

    /// <summary>The inline rules that the end of a rule has fired. They run once it has given all back.</summary>
    private readonly Queue<Match> heldBack = [];
    private bool isGivingBack;

    private bool IsHeld(Place place) => holds.Exists(hold => hold.Place == place);

    private bool HasMessage(Place place) => pending.Exists(other => other.Place == place) || holds.Exists(hold => hold.Place == place && hold.Kept is not null);

    /// <summary>Whether anything can tell that a rule holds the state.</summary>
    private bool IsTracked(Channel channel) => channel.Kind == ChannelKind.State
        && (channel.IsKeyed || type.Rules.SelectMany(rule => rule.Atoms).Any(atom => atom.Channel == channel && (atom.IsClaim || atom.Kind == AtomKind.Borrow)));

    private bool GivesBack(Rule rule) => rule.Atoms.Any(atom => atom.Kind == AtomKind.Borrow || (atom.Kind != AtomKind.Read && IsTracked(atom.Channel)));

    private bool TryKeep(Message message)
    {
        if (message.Channel.Kind != ChannelKind.State || holds.Find(hold => hold.Place == message.Place && hold.Borrowed is not null) is not Hold borrowed)
        {
            return false;
        }

        coverage.Add(Coverage.Kept);
        borrowed.Kept = message;
        return true;
    }

    private void Take(Match match)
    {
        foreach ((int position, Atom atom) in match.Rule.Atoms.Index())
        {
            if (atom.IsClaim && IsHeld(match.Fit.PlaceOf(atom)))
            {
                coverage.Add(Coverage.EqualClaims);
            }
            else if (atom.IsClaim)
            {
                holds.Add(new Hold(match, match.Fit.PlaceOf(atom), Borrowed: null));
            }

            foreach (Message message in atom.Takes ? match.ByAtom[position] : [])
            {
                pending.Remove(message);
                if (atom.Kind == AtomKind.Borrow || IsTracked(atom.Channel))
                {
                    holds.Add(new Hold(match, message.Place, atom.Kind == AtomKind.Borrow ? message : null));
                }

                FillRoom(message.Place);
            }
        }
    }

    /// <summary>Ends a rule that has stopped before it sent anything.</summary>
    private void PutBackState(Match match)
    {
        isGivingBack = true;
        foreach ((Atom atom, Message[] messages) in match.Rule.Atoms.Zip(match.ByAtom))
        {
            if (atom is { Kind: AtomKind.Take, Channel.Kind: ChannelKind.State })
            {
                coverage.Add(Coverage.StatePutBack);
                Store(AsNew(messages[0]));
                FireWhatFits(Coverage.WokenByEnd);
            }
        }

        GiveBack(match);
    }

    private void GiveBack(Match match)
    {
        isGivingBack = true;
        while (holds.FindIndex(hold => ReferenceEquals(hold.Owner, match)) is >= 0 and int first)
        {
            Hold hold = holds[first];
            holds.RemoveAt(first);
            if (hold.Borrowed is not null)
            {
                pending.Add(AsNew(hold.Kept ?? hold.Borrowed));
            }

            FireWhatFits(Coverage.WokenByEnd);
        }

        isGivingBack = false;
    }

    private sealed record Hold(Match Owner, Place Place, Message? Borrowed)
    {
        public Message? Kept { get; set; }
    }
}
