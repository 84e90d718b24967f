using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.CodeFixes.Rules;

/// <summary>A rule to be written: its pattern, and a method that takes the values, sends its state again and is left to fill in.</summary>
internal sealed class NewRule(BoundClass bound, ShortNames names, int priority)
{
    private readonly List<string> atoms = [];
    private readonly List<Channel> channels = [];
    private readonly List<(string Name, string Type)> parameters = [];
    private readonly List<string> sends = [];
    private TypeName? result;

    public string? Guard { get; set; }

    public string Pattern => string.Join(" & ", atoms) + (Guard is null ? "" : $" when {Guard}");

    /// <summary>Adds a parameter, whose name hides no channel and no member that a pattern could mean.</summary>
    public VariablePattern Declare(string name, TypeName type) => new(Declare(name, type.Code), type);

    /// <summary>Adds an atom and returns its arguments, with a variable for each that has more than one value or is state.</summary>
    public Pattern[] Add(Channel channel, IEnumerable<Pattern> tests, AtomKind kind = AtomKind.Take, string? delay = null)
    {
        bool sendsAgain = channel.IsState && kind == AtomKind.Take;
        Pattern[] arguments = [.. tests.Zip(channel.Parameters, (test, parameter) => Bind(test, parameter, sendsAgain))];
        if (sendsAgain)
        {
            IEnumerable<string> values = arguments.Select(argument => Symbols.Escape(((VariablePattern)argument.Conjuncts().Last()).Name));
            sends.Add($"{Symbols.Escape(channel.Name)}({string.Join(", ", values)});");
        }

        string written = string.Join(", ", arguments.Select(new PatternWriter(names).Write));
        Add(channel, $"{kind.Prefix()}{Symbols.Escape(channel.Name)}({written}){(delay is null ? "" : $" after {delay}")}");
        return arguments;
    }

    /// <summary>Adds an atom as it is written.</summary>
    public void Add(Channel channel, string atom)
    {
        bool needsReply = channel.ReplyType is not null && result is not null;
        atoms.Add(needsReply ? $"{atom} -> {Declare("reply", $"global::JoinGen.Reply<{channel.ReplyType!.Code}>")}" : atom);
        channels.Add(channel);
        result ??= channel.ReplyType;
    }

    /// <summary>The method, as <see cref="Edits"/> takes it, under a name that it adds to those taken.</summary>
    public string Code(HashSet<string> taken)
    {
        string stem = string.Concat(
            channels
                .Where(channel => !channel.IsState)
                .DefaultIfEmpty(channels[0])
                .Select(channel => char.ToUpperInvariant(channel.Name[0]) + channel.Name.Substring(1))
                .Distinct());
        string name =
            Numbered($"On{stem}").First(candidate => candidate != bound.Symbol.Name && !IsMember(candidate) && taken.Add(candidate));
        string rank = priority == 0 ? "" : $", Priority = {Literals.Of(priority)}";
        string attribute = $"[{names.Attribute(Symbols.WhenAttribute)}({SymbolDisplay.FormatLiteral(Pattern, quote: true)}{rank})]";
        string list = string.Join(", ", parameters.Select(parameter => $"{names.Type(parameter.Type)} {Symbols.Escape(parameter.Name)}"));
        string head =
            $"private {(channels[0].IsStatic ? "static " : "")}{(result is null ? "void" : names.Type(result.Code))} {name}({list})";
        string end = $"throw new {names.Type("global::System.NotImplementedException")}();";
        return sends.Count == 0
            ? $"{attribute}\n{head} => {end}"
            : $"{attribute}\n{head}\n{{\n\t{string.Join("\n\t", sends.Append(end))}\n}}";
    }

    private static IEnumerable<string> Numbered(string name) =>
        Enumerable.Range(2, int.MaxValue - 2).Select(number => name + Literals.Of(number)).Prepend(name);

    private bool IsMember(string name) => bound.Symbol.BaseTypes().Prepend(bound.Symbol).Any(type => !type.GetMembers(name).IsEmpty);

    private string Declare(string name, string type)
    {
        name = Numbered(name == "_" ? "value" : name).First(candidate => !parameters.Exists(other => other.Name == candidate)
            && !bound.Symbol.GetMembers(candidate).Any(member => member.IsChannel() || member is IFieldSymbol { IsConst: true }));
        parameters.Add((name, type));
        return name;
    }

    private Pattern Bind(Pattern argument, Parameter parameter, bool needsValue)
    {
        Pattern[] tests = [.. argument.Conjuncts().Where(test => test is not VariablePattern)];
        Pattern[] variables = [.. argument.Conjuncts().OfType<VariablePattern>()];
        if (variables.Length == 0 && (needsValue || !tests.Any(test => test is ConstantPattern { Operator: "==" })))
        {
            bool isNarrowed = tests.OfType<TypePattern>().Count() == 1
                && tests[0] is TypePattern test
                && bound.Types.Converts(bound.Types[test.Type], bound.Types[parameter.Type]);
            variables = [Declare(parameter.Name, isNarrowed ? ((TypePattern)tests[0]).Type : parameter.Type)];
        }

        return tests.Concat(variables).And();
    }
}
