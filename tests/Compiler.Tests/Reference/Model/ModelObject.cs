using System.Collections.Immutable;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>A join object as the language reference describes it: one list of messages, searched in full after every change.</summary>
internal sealed class ModelObject(JoinClass type, Coverage coverage) : ISubject
{
    private readonly BestMatch table = new(type.Rules);
    private readonly List<Message> pending = [];
    private readonly Queue<Match> scheduled = [];
    private readonly Dictionary<Message, string> outcomes = [];
    private int arrivals;

    public List<string> Firings { get; } = [];

    public IEnumerable<(string Channel, IReadOnlyList<object?> Arguments)> Pending() =>
        pending.Select(message => (message.Channel.Name, (IReadOnlyList<object?>)message.Arguments));

    public Func<string?> Call(Channel channel, object?[] arguments, CancellationToken token)
    {
        var message = new Message(channel, arguments, arrivals++);
        if (Refusal(message, token) is string refusal)
        {
            coverage.Add(refusal);
            return () => refusal;
        }

        pending.Add(message);
        token.Register(() => Withdraw(message));
        FireWhatFits();
        return () => channel.Replies ? outcomes.GetValueOrDefault(message) : Outcome.Sent;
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

    private string? Refusal(Message message, CancellationToken token) =>
        token.IsCancellationRequested ? Outcome.Cancelled
        : message.Channel.Replies && !table.CouldTake(message) ? nameof(UnmatchedCallException)
        : message.Channel.Kind == ChannelKind.State && pending.Any(other => other.Channel == message.Channel) ? nameof(ChannelFullException)
        : null;

    private void Withdraw(Message message)
    {
        if (pending.Remove(message))
        {
            coverage.Add(Coverage.Withdrawal);
            outcomes.Add(message, Outcome.Cancelled);
            FireWhatFits();
        }
    }

    private void FireWhatFits()
    {
        List<Match> taken = [];
        while (table.Among(pending) is [Match best, ..] matches)
        {
            coverage.AddFiring(matches);
            pending.RemoveAll(best.Messages.Contains);
            taken.Add(best);
        }

        taken.ForEach(type.Mode == RunMode.Inline ? Run : scheduled.Enqueue);
    }

    private void Run(Match match)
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

        foreach ((Atom atom, Message message) in match.Rule.Atoms.Zip(match.Messages).Where(pair => pair.First.Channel.Replies))
        {
            outcomes.Add(message, atom.Answer is null ? Outcome.Released : CSharpText.Value(atom.Answer.Evaluate(variables)));
        }
    }
}
