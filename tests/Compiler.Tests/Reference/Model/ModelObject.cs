using System.Collections.Immutable;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>A join object as the language reference describes it: one list of messages, searched in full after every change.</summary>
internal partial class ModelObject(JoinClass type, Coverage coverage) : ISubject
{
    private readonly List<Message> pending = [];
    private readonly Queue<Match> scheduled = [];
    private readonly Dictionary<Message, string> outcomes = [];
    private BestMatch table = new(type.Rules);
    private int arrivals;
    private TimeSpan clock;

    /// <summary>Lags behind the clock while the deadlines that it has jumped over are served.</summary>
    private TimeSpan served;

    public List<string> Firings { get; } = [];

    public IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending() =>
        pending.Select(message => (message.Channel.Name, (IReadOnlyList<object?>)message.Arguments));

    public Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token)
    {
        var message = new Message(channel, arguments, arrivals++, clock) { Token = token };
        if (Refusal(message, token) is string refusal)
        {
            coverage.Add(refusal);
            return () => refusal;
        }

        if (IsPastLimit(message))
        {
            return TurnAway(message, token);
        }

        if (!TryKeep(message))
        {
            Store(message);
            token.Register(() => Withdraw(channel.Replies ? message : null));
            FireWhatFits(cause: null);
        }

        return () => channel.Replies ? outcomes.GetValueOrDefault(message) : channel.FullMode == JoinFullMode.Wait ? Outcome.Released : Outcome.Sent;
    }

    public void Advance(TimeSpan time)
    {
        clock += time;
        int busyDeadlines = 0;
        while (NextDeadline() is TimeSpan deadline)
        {
            served = deadline;
            busyDeadlines += FireWhatFits(Coverage.WokenByTimer) > 0 ? 1 : 0;
        }

        served = clock;
        if (busyDeadlines > 1)
        {
            coverage.Add(Coverage.JumpOverDeadlines);
        }
    }

    public bool RunScheduledRule()
    {
        if (!scheduled.TryDequeue(out Match? match))
        {
            return false;
        }

        Run(match);
        return true;
    }

    protected virtual bool LacksAttachment(Channel channel) => false;

    /// <summary>Changes the rules that count, and fails the callers that this leaves without any.</summary>
    protected void Use(BestMatch rules, string cause)
    {
        table = rules;
        foreach (Message stranded in pending.FindAll(message => message.Channel.Replies && LacksAttachment(message.Channel)))
        {
            coverage.Add(Coverage.Stranded);
            pending.Remove(stranded);
            outcomes.Add(stranded, Outcome.NotAttached);
        }

        FireWhatFits(cause);
    }

    private string? Refusal(Message message, CancellationToken token) =>
        token.IsCancellationRequested ? Outcome.Cancelled
        : message.Channel is { Replies: true, IsOpen: false } && !table.CouldTake(message) ? nameof(UnmatchedCallException)
        : LacksAttachment(message.Channel) ? Outcome.NotAttached
        : message.Channel.Kind == ChannelKind.State && HasMessage(message.Place) ? nameof(ChannelFullException)
        : message.Channel.FullMode == JoinFullMode.Throw && IsPastLimit(message) ? nameof(ChannelFullException)
        : null;

    private void Store(Message message)
    {
        if (IsFull(message.Place))
        {
            coverage.Add(Coverage.AcceptedAtLimit);
        }

        holds.RemoveAll(hold => hold.Place == message.Place && hold.Borrowed is null);
        pending.Add(message);
    }

    private Message AsNew(Message message) => message with { Arrival = arrivals++, SentAt = clock };

    private TimeSpan? NextDeadline() =>
        pending.SelectMany(message => type.Delays.Select(TimeSpan? (delay) => message.SentAt + delay)).Where(deadline => deadline > served && deadline <= clock).Min();

    private void Withdraw(Message? message)
    {
        if (message is not null && pending.Remove(message))
        {
            coverage.Add(Coverage.Withdrawal);
            outcomes.Add(message, Outcome.Cancelled);
            FireWhatFits(Coverage.WokenByWithdrawal);
        }
    }

    private int FireWhatFits(string? cause)
    {
        List<Match> taken = [];
        HashSet<int>? fitAtFirst = null;
        while (table.Among(pending, served, IsHeld) is [Match best, ..] matches)
        {
            coverage.AddFiring(matches);
            fitAtFirst ??= [.. matches.Select(match => match.Declared)];
            if ((fitAtFirst.Contains(best.Declared) ? cause : Coverage.WokenByFiring) is string woken)
            {
                coverage.Add(woken);
            }

            Take(best);
            taken.Add(best);
        }

        taken.ForEach(type.Mode == RunMode.Scheduler ? scheduled.Enqueue : isGivingBack ? heldBack.Enqueue : Run);
        return taken.Count;
    }

    private void Run(Match match)
    {
        Message? caller = match.Rule.Atoms.Zip(match.ByAtom).FirstOrDefault(pair => pair.First.NamesToken).Second?[0];
        bool stops = caller is { Token.IsCancellationRequested: true };
        if (stops)
        {
            coverage.Add(Coverage.StoppedOnToken);
            PutBackState(match);
            outcomes.Add(caller!, Outcome.Cancelled);
        }
        else
        {
            RunBody(match);
        }

        while ((stops || GivesBack(match.Rule)) && heldBack.TryDequeue(out Match? next))
        {
            Run(next);
        }
    }

    private void RunBody(Match match)
    {
        ImmutableDictionary<string, object?> variables = match.Fit.Variables;
        if (match.Rule.Logs)
        {
            Firings.Add(CSharpText.Call(match.Rule.Name, match.Rule.Parameters.Select(parameter => variables[parameter.Name])));
        }

        foreach (Send send in match.Rule.Sends)
        {
            Call(send.Channel, [.. send.Arguments.Select(argument => argument.Evaluate(variables))], CancellationToken.None);
        }

        GiveBack(match);
        foreach ((Atom atom, Message[] callers) in match.Rule.Atoms.Zip(match.ByAtom).Where(pair => pair.First.HasCallers))
        {
            foreach ((int i, Message caller) in callers.Index())
            {
                outcomes.Add(caller, atom.Answer?.Evaluate(variables) is int answer ? CSharpText.Value(answer + (atom.ReplyName is null ? 0 : i)) : Outcome.Released);
            }
        }
    }
}
