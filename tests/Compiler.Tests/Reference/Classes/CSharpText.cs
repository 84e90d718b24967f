using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Prints classes and values as a user would write them.</summary>
internal static class CSharpText
{
    /// <summary>The declaration of each <see cref="Member"/>.</summary>
    private static readonly string[] Members =
    [
        $"public readonly int {Member.Level.Name} = {Value(Member.Level.Value)};",
        $"public string {Member.Region.Name} {{ get; }} = {Value(Member.Region.Value)};",
        $"public readonly int {Member.Batch.Name} = {Value(Member.Batch.Value)};",
        $"public readonly TimeSpan {Member.Patience.Name} = {Value(Member.Patience.Value)};",
        $"public readonly TimeSpan {Member.NoWait.Name} = {Value(Member.NoWait.Value)};",
        GraceField,
        $"public Settings Settings {{ get; }} = {NewSettings};",
    ];

    public static string GraceField => $"public static readonly TimeSpan {Member.Grace.Name} = {Value(Member.Grace.Value)};";

    public static string NewSettings =>
        $"new({Value(Member.ChainedLevel.Value)}, {Call("", [Member.ChainedBatch.Value, Member.ChainedPatience.Value])})";

    public static string Of(JoinClass type)
    {
        string?[] settings =
        [
            type.Mode == RunMode.Scheduler ? "Scheduler = scheduler" : null,
            type.Delays.Length > 0 ? "TimeProvider = clock" : null,
            type.Drops ? "OnDropped = message => Log(\"dropped \" + message.Channel, [.. message.Arguments])" : null,
        ];
        string options = Commas(settings.OfType<string>());
        bool hasOptions = options.Length > 0;
        return $$"""
            using {{typeof(Shape).Namespace}};

            public sealed partial class {{type.Name}}
            {
                {{string.Join("\n    ", Members)}}
                public Action<string, object?[]> Log = null!;
                {{(hasOptions ? "public JoinOptions Options { get; }" : "")}}
                public {{type.Name}}(TaskScheduler scheduler, TimeProvider clock) { {{(hasOptions ? $"Options = new() {{ {options} }}; " : "")}}}

                {{string.Join("\n    ", type.Channels.Select(channel => channel.IsOpen ? OpenMember(channel) : Of(channel)))}}

                {{string.Join("\n\n    ", type.Rules.Select(rule => Of(rule, type.Mode)))}}
            }
            """;
    }

    public static string Call(string name, IEnumerable<object?> arguments) => $"{name}({Commas(arguments.Select(Value))})";

    public static string Value(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        int number => number.ToString(CultureInfo.InvariantCulture),
        long id => id.ToString(CultureInfo.InvariantCulture) + "L",
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        int[] items => $"new int[] {{ {string.Join(", ", items)} }}",
        ValueTuple<int, string?> pair => Call("", [pair.Item1, pair.Item2]),
        TimeSpan time => Call("new TimeSpan", [time.Ticks]),
        Collected list => $"[{Commas(list.Values.Select(Value))}]",
        Key key => Call("new Key", [key.X, key.Y]),
        Shape shape => Call($"new {shape.GetType().Name}", [shape.Size]),
        _ => throw new NotSupportedException(value.GetType().Name),
    };

    public static string OpenMember(Channel channel)
    {
        string message = AsMessage(channel, [.. channel.Parameters.Select(type => Of(type, acceptsNull: true))]);
        string types = channel.Replies ? $"<{(message == "" ? nameof(ValueTuple) : message)}, int>" : message == "" ? "" : $"<{message}>";
        return $"public JoinChannel{types} {channel.Name} {{ get; init; }} = new();";
    }

    public static string AsMessage(Channel channel, string[] parts) => channel.IsOpen && parts.Length > 1 ? $"({Commas(parts)})" : Commas(parts);

    public static string Of(Channel channel)
    {
        string result = channel.Kind switch
        {
            ChannelKind.AwaitsRelease => "ValueTask",
            ChannelKind.AwaitsValue => "ValueTask<int>",
            ChannelKind.BlocksForValue => "int",
            _ => channel.FullMode == JoinFullMode.Wait ? "ValueTask" : "void",
        };
        IEnumerable<string> parameters = channel.Parameters.Select((type, i) => $"{Of(type, acceptsNull: true)} p{i}");
        string?[] settings =
        [
            channel.Kind == ChannelKind.State ? "State = true" : null,
            channel.ReadsLimit ? $"LimitFrom = nameof({Member.Batch.Name})" : channel.Limit is int limit ? $"Limit = {Value(limit)}" : null,
            channel.IsKeyed ? "Key = nameof(p0)" : null,
            channel.FullMode == JoinFullMode.Throw ? null : $"FullMode = JoinFullMode.{channel.FullMode}",
        ];
        return $"[Join({Commas(settings.OfType<string>())})] public partial {result} {channel.Name}"
            + $"({Commas(channel.IsCancellable ? parameters.Append("CancellationToken token") : parameters)});";
    }

    private static string Of(Rule rule, RunMode mode)
    {
        string pattern = string.Join(" & ", rule.Atoms.Select(Of)) + (rule.Guard is null ? "" : $" when {Of(rule.Guard)}") + OrderOf(rule);
        string settings = (rule.Priority == 0 ? "" : $", Priority = {Value(rule.Priority)}") + (mode == RunMode.Inline ? ", Inline = true" : "");
        Atom[] named = [.. rule.Atoms.Where(atom => atom.ReplyName is not null)];
        Expression? result = rule.Atoms.SingleOrDefault(atom => atom is { ReplyName: null, Answer: not null })?.Answer;
        string?[] statements =
        [
            rule.NamesToken ? "token.ThrowIfCancellationRequested();" : null,
            rule.Logs ? $"Log({Value(rule.Name)}, [{Commas(rule.Parameters.Select(Logged))}]);" : null,
            .. rule.Sends.Select(send => $"{send.Channel.Name}{(send.Channel.IsOpen ? ".Send" : "")}({AsMessage(send.Channel, [.. send.Arguments.Select(Of)])});"),
            .. named.Select(Answer),
            result is null ? null : $"return {Of(result)};",
        ];
        return $"[When({Value(pattern)}{settings})]\n"
            + $"    private {(result is null ? "void" : "int")} {rule.Name}({Commas(ParametersOf(rule))}) {{ {string.Join(" ", statements.OfType<string>())} }}";
    }

    public static string OrderOf(Rule rule) =>
        rule.Order.Length == 0 ? "" : " orderby " + Commas(rule.Order.Select(key => Of(key.Key) + (key.IsDescending ? " descending" : "")));

    public static string[] ParametersOf(Rule rule) =>
    [
        .. rule.Parameters.Select(parameter => Declare(Of(parameter.Type, parameter.AcceptsNull), parameter.Collects, parameter.Name)),
        .. rule.Atoms.Where(atom => atom.ReplyName is not null).Select(atom => Declare(atom.Answer is null ? "Reply" : "Reply<int>", atom.IsGroup, atom.ReplyName!)),
        .. rule.Atoms.Where(atom => atom.NamesToken).Select(_ => "CancellationToken token"),
    ];

    private static string Declare(string type, bool isList, string name) => isList ? $"IReadOnlyList<{type}> {name}" : $"{type} {name}";

    private static string Logged(Parameter parameter) => parameter.Collects ? $"new {nameof(Collected)}({parameter.Name})" : parameter.Name;

    public static string Answer(Atom atom) => atom.IsGroup
        ? $"for (int i = 0; i < {atom.ReplyName}.Count; i++) {atom.ReplyName}[i].Return({(atom.Answer is null ? "" : $"{Of(atom.Answer)} + i")});"
        : $"{atom.ReplyName}.Return({(atom.Answer is null ? "" : Of(atom.Answer))});";

    public static string Of(Atom atom) => string.Concat(
        atom.Kind switch { AtomKind.Read => "?", AtomKind.Absence => "!", AtomKind.Borrow => "using ", _ => atom.IsOldest ? "oldest " : "" },
        $"{atom.Channel.Name}({Commas(atom.Arguments.Select(Of).Concat(atom.NamesToken ? ["token"] : []))})",
        atom.Size is null ? "" : $"{{{Of(atom.Size)}}}",
        atom.Delay is null ? "" : $" after {(atom.DelayArgument is int index ? Of(atom.Arguments[index]) : Of(atom.Delay))}",
        atom.ReplyName is null ? "" : $" -> {atom.ReplyName}");

    private static string Of(GroupSize size) => size.Most == size.Least ? Of(size.Least) : $"{Of(size.Least)},{(size.Most is null ? "" : Of(size.Most))}";

    private static string Of<T>(Amount<T> amount) => amount switch
    {
        { Member: Member member } => member.Text,
        { Value: TimeSpan { Milliseconds: 0 } time } => $"{Value((int)time.TotalSeconds)}s",
        { Value: TimeSpan time } => $"{Value((int)time.TotalMilliseconds)}ms",
        _ => Value(amount.Value),
    };

    private static string Of(Pattern pattern) => pattern switch
    {
        Pattern.Discard => "_",
        Pattern.Variable variable => variable.Name,
        Pattern.Constant constant => Value(constant.Value),
        Pattern.EqualTo equal => $"this.{equal.Member.Name}",
        Pattern.Relational relation => $"{relation.Operator} {Value(relation.Bound)}",
        Pattern.Not not => $"not {Operand(not.Operand)}",
        Pattern.Or or => $"{Operand(or.Left)} or {Operand(or.Right)}",
        Pattern.And and => $"{Operand(and.Left)} and {Operand(and.Right)}",
        Pattern.Recursive recursive => $"{(recursive.Type is null ? "" : Of(recursive.Type, acceptsNull: false))}{Parts(recursive)} {recursive.Name}".Trim(),
        Pattern.List list => $"[{Commas(list.Tail is null ? list.Head.Select(Of) : [.. list.Head.Select(Of), "..", .. list.Tail.Select(Of)])}]",
        _ => throw new NotSupportedException(pattern.GetType().Name),
    };

    private static string Operand(Pattern pattern) => pattern is Pattern.Or or Pattern.And ? $"({Of(pattern)})" : Of(pattern);

    private static string Parts(Pattern.Recursive pattern) => pattern switch
    {
        { Parts: [], Type: null } => "{ }",
        { Parts: [] } => "",
        { IsPositional: true } => $"({Commas(pattern.Parts.Select(part => Of(part.Pattern)))})",
        _ => $" {{ {Commas(pattern.Parts.Select(part => $"{part.Name}: {Of(part.Pattern)}"))} }}",
    };

    public static string Of(Expression expression) => expression switch
    {
        Expression.Variable variable => variable.Name,
        Expression.Count count => $"{count.Name}.Count",
        Expression.Sum sum => $"{sum.Name}.Sum()",
        Expression.Literal literal => Value(literal.Value),
        Expression.This self => $"this.{self.Member.Name}",
        Expression.Binary binary => $"{Operand(binary.Left)} {binary.Operator} {Operand(binary.Right)}",
        _ => throw new NotSupportedException(expression.GetType().Name),
    };

    private static string Operand(Expression expression) => expression is Expression.Binary ? $"({Of(expression)})" : Of(expression);

    public static string Of(Type type, bool acceptsNull) =>
        (type == typeof(int) ? "int"
        : type == typeof(int?) ? "int?"
        : type == typeof(long) ? "long"
        : type == typeof(bool) ? "bool"
        : type == typeof(string) ? "string"
        : type == typeof(object) ? "object"
        : type == typeof(int[]) ? "int[]"
        : type == typeof((int, string)) ? "(int, string?)"
        : type.Name)
        + (acceptsNull && !type.IsValueType ? "?" : "");

    public static string Commas(IEnumerable<string> items) => string.Join(", ", items);
}
