using static JoinGen.Compiler.Tests.Reference.CSharpText;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Prints a random class so that all its own code may throw, and its rules note which messages they took.</summary>
internal sealed class SabotagedText(JoinClass type, bool isInline)
{
    /// <summary>A channel without data stays so where it can, to keep its plan. Its messages all have the number 0.</summary>
    public static bool IsNumbered(JoinClass type, Channel channel) => channel.Kind != ChannelKind.State
        && (channel.Parameters.Length > 0 || channel.Replies || type.Rules.Any(rule => rule.Atoms.Any(atom => atom.Channel == channel && atom.IsGroup)));

    public override string ToString() => $$"""
        using {{typeof(Shape).Namespace}};

        public sealed partial class {{type.Name}}(Saboteur saboteur, Ledger ledger, Func<JoinOptions> options) : ISabotaged
        {
            {{string.Join("\n    ", new[] { Member.Level, Member.Region, Member.Batch, Member.Patience, Member.NoWait }.Select(Property))}}
            {{GraceField}}
            public Settings Settings => Survives(Point.Member) ? {{NewSettings}} : null!;
            private JoinOptions Options => Survives(Point.Options) ? options() : null!;
            public object[] Parts => [{{Commas(type.Channels.Where(channel => channel.IsOpen).Select(channel => channel.Name).Prepend("this"))}}];

            {{string.Join("\n    ", type.Channels.Select(Numbered).Select(channel => channel.IsOpen ? OpenMember(channel).Replace("new()", $"new({Value(channel.Name)})", StringComparison.Ordinal) : Of(channel)))}}

            {{string.Join("\n\n    ", type.Rules.Select(Print))}}

            public Task? Send(string channel, object?[] arguments, int number, CancellationToken token)
            {
                {{string.Join("\n        ", type.Channels.Select(Dispatch))}}
                throw new ArgumentException(channel);
            }

            private bool Survives(Point point) => saboteur.Trip(point);
            private void Note(string channel, int number) => ledger.Accepted.Enqueue((channel, number));
            private async Task NoteOnceAccepted(ValueTask call, string channel, int number) { await call; Note(channel, number); }
            private static async Task Await(ValueTask call) => await call;
            private static async Task Await(ValueTask<int> call) => await call;
        }
        """;

    private static string Property(Member member) =>
        $"public {Of(member.Value.GetType(), acceptsNull: false)} {member.Name} => Survives(Point.Member) ? {Value(member.Value)} : default!;";

    private Channel Numbered(Channel channel) => IsNumbered(type, channel) ? channel with { Parameters = [.. channel.Parameters, typeof(int)] } : channel;

    private string CallOf(Channel channel, IEnumerable<string> arguments, string number)
    {
        string message = AsMessage(channel, [.. arguments, .. IsNumbered(type, channel) ? [number] : Array.Empty<string>()]);
        string method = !channel.IsOpen ? "" : channel.Replies ? ".CallAsync" : ".Send";
        return $"{channel.Name}{method}({message}{(!channel.IsCancellable ? "" : message == "" ? "token" : ", token")})";
    }

    private string Dispatch(Channel channel)
    {
        string call = CallOf(channel, channel.Parameters.Select((parameter, i) => $"({Of(parameter, acceptsNull: true)})arguments[{i}]!"), "number");
        string number = IsNumbered(type, channel) ? "number" : "0";
        string result = channel.Kind switch
        {
            ChannelKind.AwaitsRelease or ChannelKind.AwaitsValue => $"return Await({call});",
            ChannelKind.BlocksForValue => $"return Task.FromResult({call});",
            _ when channel.FullMode == JoinFullMode.Wait => $"return NoteOnceAccepted({call}, channel, {number});",
            _ => $"{call}; Note(channel, {number}); return null;",
        };
        return $"if (channel == {Value(channel.Name)}) {{ {result} }}";
    }

    private string Print(Rule rule, int index)
    {
        bool Binds(Atom atom) => atom.Kind == AtomKind.Take && IsNumbered(type, atom.Channel);
        IEnumerable<string> atoms = rule.Atoms.Select((atom, i) => Of(!IsNumbered(type, atom.Channel) ? atom
            : atom with { Arguments = [.. atom.Arguments, Binds(atom) ? new Pattern.Variable($"number{i}") : new Pattern.Discard()] }));
        string pattern = string.Join(" & ", atoms) + (rule.Guard is null ? "" : $" when Survives(Point.Guard) && {Of(rule.Guard)}") + OrderOf(rule);

        // A blocked script could not let a paused rule go on.
        bool pauses = index % 3 == 1 && rule.Atoms.All(atom => atom.Channel.Kind != ChannelKind.BlocksForValue);
        Expression? result = rule.Atoms.SingleOrDefault(atom => atom is { ReplyName: null, Answer: not null })?.Answer;
        string returns = pauses ? (result is null ? "async Task" : "async Task<int>") : result is null ? "void" : "int";
        string?[] parameters =
        [
            .. ParametersOf(rule),
            .. rule.Atoms.Select((atom, i) => Binds(atom) ? $"{(atom.IsGroup ? "IReadOnlyList<int>" : "int")} number{i}" : null),
            pauses ? "CancellationToken closing" : null,
        ];
        string?[] statements =
        [
            rule.NamesToken ? "token.ThrowIfCancellationRequested();" : null,
            pauses ? "await ledger.PauseAsync(closing).ConfigureAwait(false);" : null,
            .. rule.Atoms.Select((atom, i) => atom is { Kind: AtomKind.Take, Channel.Kind: not ChannelKind.State }
                ? $"ledger.Took({Value(atom.Channel.Name)}, {(Binds(atom) ? $"number{i}" : "0")});"
                : null),
            "Survives(Point.RuleStart);",
            .. rule.Sends.Select(Print),
            "Survives(Point.RuleEnd);",
            .. rule.Atoms.Where(atom => atom.ReplyName is not null).Select(Answer),
            result is null ? null : $"return {Of(result)};",
        ];
        return $"[When({Value(pattern)}, Priority = {Value(rule.Priority)}, Inline = {Value(isInline)})]\n"
            + $"    private {returns} {rule.Name}({Commas(parameters.OfType<string>())}) {{ {string.Join(" ", statements.OfType<string>())} }}";
    }

    private string Print(Send send)
    {
        string call = CallOf(send.Channel, send.Arguments.Select(Of), "sent");
        return send.Channel.Kind == ChannelKind.State
            ? $"{call};"
            : $"{{ int sent = {(IsNumbered(type, send.Channel) ? "ledger.NextNumber()" : "0")}; {call}; Note({Value(send.Channel.Name)}, sent); }}";
    }
}
