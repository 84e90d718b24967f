namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Plays a script and writes down, after each step, which rules ran, which calls ended and what is pending.</summary>
internal sealed class Transcript
{
    private readonly ISubject subject;
    private readonly List<string> lines = [];
    private readonly Dictionary<int, CancellationTokenSource> tokens = [];
    private readonly SortedDictionary<int, Func<string?>> openCalls = [];

    private Transcript(ISubject subject) => this.subject = subject;

    public static string Of(ISubject subject, IEnumerable<Step> script)
    {
        var transcript = new Transcript(subject);
        foreach (Step step in script)
        {
            transcript.Play(step);
            transcript.Observe(step);
        }

        return string.Join("\n", transcript.lines);
    }

    private void Play(Step step)
    {
        switch (step)
        {
            case Step.Call call:
                // State that is sent while a scheduled rule holds it would make that rule throw.
                if (call.Channel is { Kind: ChannelKind.State, IsLeftToCallers: false })
                {
                    Play(new Step.RunAll());
                }

                CancellationToken token = call.IsAlreadyCancelled ? new(canceled: true)
                    : call.Channel.IsCancellable ? (tokens[call.Id] = new()).Token
                    : CancellationToken.None;
                openCalls.Add(call.Id, subject.Call(call.Channel, call.Arguments, token));
                break;
            case Step.Cancel cancel:
                tokens.GetValueOrDefault(cancel.CallId)?.Cancel();
                break;
            case Step.Advance advance:
                subject.Advance(advance.Time);
                break;
            case Step.Attach attach:
                ((INet)subject).Attach(attach.Index);
                break;
            case Step.Detach detach:
                ((INet)subject).Detach(detach.Index);
                break;
            case Step.RunOne:
                subject.RunScheduledRule();
                break;
            case Step.RunAll:
                while (subject.RunScheduledRule())
                {
                }

                break;
            default:
                throw new NotSupportedException(step.GetType().Name);
        }
    }

    private void Observe(Step step)
    {
        lines.Add(step.ToString());
        lines.AddRange(subject.Firings.Select(firing => $"    ran {firing}"));
        subject.Firings.Clear();
        foreach ((int id, Func<string?> poll) in openCalls.ToArray())
        {
            if (poll() is string outcome)
            {
                openCalls.Remove(id);
                if (outcome != Outcome.Sent)
                {
                    lines.Add($"    #{id} ended: {outcome}");
                }
            }
        }

        // The sort is stable: only the order within a channel is promised.
        IEnumerable<string> pending = subject.Pending()
            .OrderBy(message => message.Channel, StringComparer.Ordinal)
            .Select(message => CSharpText.Call(message.Channel, message.Arguments));
        lines.Add($"    pending [{string.Join(", ", pending)}]");
    }
}
