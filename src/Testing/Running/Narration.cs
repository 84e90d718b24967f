using System.Globalization;
using System.Text;
using JoinGen.CompilerServices;
using JoinGen.Inspection;

namespace JoinGen.Testing.Running;

/// <summary>What happened in one run, in the user's names.</summary>
internal sealed class Narration
{
    /// <summary>Of a longer narration, only so many lines are told from each end.</summary>
    private const int LinesAtEachEnd = 40;

    private readonly List<Line> lines = [];
    private readonly List<JoinCore> objects = [];

    /// <summary>Whether it is in the <c>ToString</c> of an argument.</summary>
    public bool IsFormatting { get; private set; }

    public void Call(Actor actor, JoinCore core, string verb, PendingMessage message) =>
        lines.Add(new Line(actor, Known(core), verb, Format([message])));

    public void Act(Actor actor, JoinCore core, HostedOperation operation) =>
        lines.Add(new Line(actor, Known(core), WordsFor(operation), null));

    public void Note(Actor actor, string what) => lines.Add(new Line(actor, null, what, null));

    public void Rule(Actor actor, Firing firing)
    {
        bool isItsOwnStart = actor.Name == $"rule {firing.Rule.Name}" && !lines.Exists(line => line.Actor == actor);
        string verb = isItsOwnStart ? "starts" : $"runs {firing.Rule.Name}";
        Note(actor, $"{verb} on {Format(firing.Messages)}");
    }

    public void Waits(Actor? actor)
    {
        if (lines.FindLastIndex(line => line.Actor == actor && line.Message is not null) is >= 0 and int call)
        {
            lines[call] = lines[call] with { Waits = true };
        }
    }

    public void Resumes(Actor actor) => Note(actor, "goes on");

    /// <summary>The name of its class, and a number if the narration has several of that class.</summary>
    public string NameOf(JoinCore core)
    {
        JoinCore root = Known(core);
        List<JoinCore> alike = objects.FindAll(other => other.Table.ClassName == root.Table.ClassName);
        return alike.Count == 1 ? root.Table.ClassName : $"{root.Table.ClassName}#{alike.IndexOf(root) + 1}";
    }

    public string Tell(Problem problem)
    {
        var text = new StringBuilder().Append(problem.Kind).AppendLine(lines.Count > 0 ? ", after these steps:" : ".");
        int width = lines.Select(line => line.Actor.Name.Length).DefaultIfEmpty().Max();
        foreach ((int number, Line? line) in Told())
        {
            text.AppendLine(line is null
                ? "      ..."
                : string.Create(CultureInfo.InvariantCulture, $"{number,4}. {line.Actor.Name.PadRight(width)}  {Words(line)}"));
        }

        return text.AppendLine().Append(problem.Explanation).ToString();
    }

    public string ToMermaid(FailureKind kind)
    {
        string[] names = [.. Told()
            .Select(told => told.Line?.Actor.Name)
            .OfType<string>()
            .Concat(objects.Select(NameOf))
            .DefaultIfEmpty("scenario")
            .Distinct()];
        string Id(string name) => $"p{Array.IndexOf(names, name)}";
        static string Label(Line line) => MermaidNet.Escape((line.Message ?? line.Verb) + (line.Waits ? ", and waits" : ""));
        IEnumerable<string> events = Told().Select(told => told.Line switch
        {
            null => $"Note over p0: ...",
            { Target: { } target } line => $"{Id(line.Actor.Name)}->>{Id(NameOf(target))}: {Label(line)}",
            var line => $"Note over {Id(line.Actor.Name)}: {MermaidNet.Escape(line.Verb)}",
        });
        IEnumerable<string> all =
        [
            .. names.Select(name => $"participant {Id(name)} as {MermaidNet.Escape(name)}"),
            .. events,
            $"Note over p0,{Id(names[^1])}: {kind}",
        ];
        return $"sequenceDiagram\n{string.Concat(all.Select(line => $"    {line}\n"))}";
    }

    private static string WordsFor(HostedOperation operation) => operation switch
    {
        HostedOperation.Withdraw => "cancels a waiting call",
        HostedOperation.Inspect => "looks at the pending messages",
        HostedOperation.WhenIdle => "waits until no rule runs",
        HostedOperation.Close => "closes the object",
        HostedOperation.Drain => "drains the object",
        HostedOperation.EndHold => "lets go of a key",
        HostedOperation.Attach => "attaches the object",
        HostedOperation.Detach => "detaches the object",
        _ => "finishes closing",
    };

    private string Format(IEnumerable<PendingMessage> messages)
    {
        IsFormatting = true;
        string text = string.Join(" & ", messages);
        IsFormatting = false;
        return text;
    }

    private IEnumerable<(int Number, Line? Line)> Told() => lines
        .Select((line, i) => (Number: i + 1, Line: i < LinesAtEachEnd || i >= lines.Count - LinesAtEachEnd ? line : null))
        .Where(told => told.Line is not null || told.Number == LinesAtEachEnd + 1);

    private string Words(Line line) => line switch
    {
        { Target: null } => line.Verb,
        { Message: null } => $"{line.Verb} ({NameOf(line.Target)})",
        _ => $"{line.Verb} {NameOf(line.Target)}.{line.Message}{(line.Waits ? ", and waits" : "")}",
    };

    private JoinCore Known(JoinCore core)
    {
        if (!objects.Contains(core.Root))
        {
            objects.Add(core.Root);
        }

        return core.Root;
    }

    private sealed record Line(Actor Actor, JoinCore? Target, string Verb, string? Message, bool Waits = false);
}
