using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>Atoms that use their channel in another way than the rule's code suggests.</summary>
internal static class ChannelUses
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        foreach (BoundRule rule in flow.Bound.Rules)
        {
            for (int atom = 0; atom < rule.Model.Atoms.Count; atom++)
            {
                if (flow.Channels[rule.Model.Atoms[atom].Channel] is not { Open: null, IsStatic: false } channel)
                {
                    continue;
                }

                Diagnostic? found = rule.Model.Atoms[atom].Kind switch
                {
                    AtomKind.Absence => AbsenceAsLock(flow, rule, atom),
                    AtomKind.Read => channel.IsState ? ReadThenSent(flow, rule, atom) : NeverTaken(flow, rule, atom),
                    AtomKind.Take => Observer(flow, rule),
                    AtomKind.Borrow or AtomKind.Claim => null,
                };
                if (found is not null)
                {
                    yield return found;
                }
            }
        }
    }

    /// <summary>JG2013: between the match and the send, other matches find the message absent too.</summary>
    private static Diagnostic? AbsenceAsLock(ClassFlow flow, BoundRule rule, int index)
    {
        Atom atom = rule.Model.Atoms[index];
        bool isKeptApart =
            rule.Model.Atoms.Any(other => other.Kind == AtomKind.Claim || (other.Kind.Takes() && IsToken(flow, rule, other)));
        if (isKeptApart || flow.Channels[atom.Channel].Replies || !flow.SentBy(rule).Contains(atom.Channel))
        {
            return null;
        }

        string name = flow.Channels[atom.Channel].Name;
        int[] keys = [.. Enumerable.Range(0, atom.Arguments.Count).Where(position => atom.Arguments[position] is not AnyPattern)];
        Diagnostic found = Finding.Of(
            Warnings.AbsenceAsLock,
            Report.PlaceOf(rule, index),
            name,
            $"'{rule.Model.Name}' can fire several times before it has sent '{name}', so '!{name}' keeps nobody out. "
            + $"Make '{name}' a state channel, and '!' claims it");
        SuggestedEdit? edit = keys.Length > 1 ? null
            : Report.OnChannel(
                $"Make '{name}' a state",
                flow.Bound.Channels[atom.Channel],
                rule.Source.Tree,
                "State = true",
                keys is [var key] ? key : null);

        // With callers who wait for its removal, even one thread is let in twice.
        bool isLock = flow.TakersOf(atom.Channel).Any() && ClassFlow.Taken(rule).Any(channel => flow.Channels[channel].Replies);
        return (isLock ? found : found.AsSuggestion()).With(edit);
    }

    private static bool IsToken(ClassFlow flow, BoundRule rule, Atom atom) =>
        flow.Channels[atom.Channel].IsState || atom.Kind == AtomKind.Borrow || flow.SentBy(rule).Contains(atom.Channel);

    /// <summary>JG2004: the message that was read is still pending when the rule sends another.</summary>
    private static Diagnostic? ReadThenSent(ClassFlow flow, BoundRule rule, int index)
    {
        int state = rule.Model.Atoms[index].Channel;
        if (flow.TakersOf(state).Any() && flow.SentBy(rule).Any(channel => channel != state)
            || rule.Model.Atoms.Count(atom => atom.Channel == state) > 1
            || !flow.SentBy(rule).Contains(state)
            || flow.GraphOf(rule)?.Nodes.Any(node => node.Step is Send send && send.Channel == state) != true)
        {
            return null;
        }

        string name = flow.Channels[state].Name;
        Diagnostic found = Finding.Of(
            Warnings.StateNotSentOnce,
            Report.PlaceOf(rule, index),
            name,
            $"'{rule.Model.Name}' only reads the state '{name}', so sending it throws, since one is still pending. "
            + "Remove the '?' to take it");
        int mark = rule.Source.Text.IndexOf('?', rule.Syntax.Atoms[index].Span.Start);

        // With keys, the rule may be sending for another one.
        return (flow.Channels[state].Key is null ? found : found.AsSuggestion()).With(
            Report.InPattern($"Take '{name}'", rule, new TextSpan(mark, 1), ""));
    }

    /// <summary>JG2014: updates pile up, and a read gets the oldest.</summary>
    private static Diagnostic? NeverTaken(ClassFlow flow, BoundRule rule, int index)
    {
        Atom atom = rule.Model.Atoms[index];
        Channel channel = flow.Channels[atom.Channel];
        bool IsJoined(Pattern argument) => argument is VariablePattern variable && rule.Model.VariableNamed(variable.Name).Atoms.Count > 1;
        bool getsValue = atom.Arguments.Any(argument => argument is VariablePattern && !IsJoined(argument));

        // A rule that ends a state for good sends only once.
        bool MayRepeat(BoundRule sender) =>
            flow.SentBy(sender).Contains(atom.Channel) && flow.StatesHeldBy(sender).All(flow.SentBy(sender).Contains);
        bool isSentLater = !flow.IsPrivate(atom.Channel) || flow.SentByMethods.Contains(atom.Channel) || flow.Bound.Rules.Any(MayRepeat);
        bool readsOldest = atom.Size is null && rule.Model.Guard is null && rule.Model.Order.Count == 0;
        bool pilesUp = isSentLater && !channel.HasLimit && !flow.TakersOf(atom.Channel).Any();
        if (!getsValue || !readsOldest || !pilesUp)
        {
            return null;
        }

        int[] keys = [.. Enumerable.Range(0, atom.Arguments.Count).Where(position => IsJoined(atom.Arguments[position]))];
        SuggestedEdit? edit = keys.Length > 1 ? null : Report.OnChannel(
            $"Keep only the newest '{channel.Name}'",
            flow.Bound.Channels[atom.Channel],
            rule.Source.Tree,
            "Limit = 1, FullMode = JoinFullMode.DropOldest",
            keys is [var key] ? key : null);
        string message = $"No rule takes '{channel.Name}', so its messages pile up, and this reads the oldest. "
            + "To keep the newest, give it 'Limit = 1' and 'FullMode = JoinFullMode.DropOldest'";
        return Finding.Of(Warnings.NeverTaken, Report.PlaceOf(rule, index), channel.Name, message).With(edit);
    }

    /// <summary>JG2015: a rule that only looks at a message has taken it before its partners come.</summary>
    private static Diagnostic? Observer(ClassFlow flow, BoundRule rule)
    {
        if (rule.Model is not { Atoms: [{ IsPlain: true } atom], Guard: null }
            || flow.Channels[atom.Channel].Replies
            || !atom.Arguments.All(argument => argument is AnyPattern or VariablePattern)
            || flow.SentBy(rule).Any()
            || flow.BodyOf(rule.Method)?.Mentions.OfType<IMethodSymbol>().Any() != true)
        {
            return null;
        }

        // A partner that is a state or a waiting caller makes this rule a fallback, which is a common design.
        bool IsEvent(Atom other) => other.Kind == AtomKind.Take
            && flow.Channels[other.Channel] is { IsState: false, Replies: false }
            && !flow.IsPrivate(other.Channel);
        if (flow
            .TakersOf(atom.Channel)
            .FirstOrDefault(other => other.Model.Atoms.Count > 1 && other.Model.Atoms.All(IsEvent)) is not { } starved)
        {
            return null;
        }

        string name = flow.Channels[atom.Channel].Name;
        return Finding.Of(
            Warnings.Observer,
            rule.Source.Locate(),
            name,
            $"'{rule.Model.Name}' takes each '{name}' that comes before its partners, and '{starved.Model.Name}' never sees it. "
            + $"To observe it, do that in a method which then sends '{name}'",
            starved.Source.Locate());
    }
}
