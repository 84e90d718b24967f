using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Resolves the atoms of one rule against the channels of its class.</summary>
internal sealed class AtomBinder(
    RuleScope scope,
    VariableTable variables,
    IReadOnlyList<(Channel Model, ISymbol Symbol)> channels,
    string pattern)
{
    private readonly Dictionary<string, string> impliedNames = [];

    public Atom Bind(ParsedAtom syntax, int index, ICollection<string> namesUsedElsewhere)
    {
        int channel = FindChannel(syntax);
        Channel model = channels[channel].Model;
        AtomKind kind = syntax.Kind == AtomKind.Absence && model.IsState ? AtomKind.Claim : syntax.Kind;
        var binder = new PatternBinder(
            scope,
            variables,
            index,
            isGroup: syntax is { Size: not null, Kind: not AtomKind.Absence },
            syntax.Arguments?.Offset ?? 0);
        Pattern[] arguments =
        [
            .. model.Parameters.Select((parameter, i) => syntax.Arguments is { } written
                ? binder.Bind(Argument(written, i, parameter), scope.Types[parameter.Type])
                : Implied(parameter)),
        ];
        var atom = new Atom(
            kind,
            channel,
            [.. arguments],
            syntax.Size is null ? null : BindSize(syntax.Size),
            syntax.Delay is null ? null : BindDelay(syntax.Delay, arguments),
            syntax.ReplyName?.ValueText,
            PatternParser.OneLine(pattern.Substring(syntax.Span.Start, syntax.Span.Length)))
        {
            IsOldest = syntax.IsOldest,
            TokenName = syntax.Arguments is { } all && all.Syntax.Subpatterns.Count > model.Parameters.Count
                ? BindToken(all, model, binder)
                : null,
        };
        return AtomObjections.To(atom, model) is { } objection
            ? throw new PatternException(ProblemKind.InvalidAtom, syntax.Span, objection)
            : atom;

        Pattern Implied(Parameter parameter)
        {
            if (impliedNames.TryGetValue(parameter.Name, out string? other))
            {
                throw new PatternException(
                    ProblemKind.ImpliedEquality,
                    syntax.Name.Span,
                    $"'{other}' and '{model.Name}' both have a parameter named '{parameter.Name}'. "
                    + "Write their arguments out, to say whether the two must be equal");
            }

            impliedNames.Add(parameter.Name, model.Name);
            return scope.Parameter(parameter.Name) is not null || namesUsedElsewhere.Contains(parameter.Name)
                ? binder.BindImplied(parameter.Name, scope.Types[parameter.Type], syntax.Name.Span)
                : AnyPattern.Instance;
        }
    }

    private static PatternSyntax Argument(Fragment<PositionalPatternClauseSyntax> arguments, int index, Parameter parameter)
    {
        SubpatternSyntax argument = arguments.Syntax.Subpatterns[index];
        return argument.ExpressionColon is not { Expression: var name } || name.ToString().TrimStart('@') == parameter.Name
            ? argument.Pattern
            : throw new PatternException(
                ProblemKind.UnknownName,
                arguments.Shift(name.Span),
                $"The parameter in this place is named '{parameter.Name}', not '{name}'",
                new Remedy(parameter.Name));
    }

    /// <summary>The name that the last argument gives to the caller's token, or null for '_'.</summary>
    private string? BindToken(Fragment<PositionalPatternClauseSyntax> arguments, Channel channel, PatternBinder binder)
    {
        INamedTypeSymbol type = scope.Types.Compilation.GetTypeByMetadataName("System.Threading.CancellationToken")!;
        PatternSyntax syntax = Argument(arguments, channel.Parameters.Count, new Parameter(channel.Token!, scope.Types.NameOf(type)));
        return binder.Bind(syntax, type) switch
        {
            AnyPattern => null,
            VariablePattern variable => variable.Name,
            _ => throw new PatternException(
                ProblemKind.InvalidAtom,
                arguments.Shift(syntax.Span),
                "The caller's token is no part of the message, so it cannot be tested. Write a name, or '_'"),
        };
    }

    private int FindChannel(ParsedAtom syntax)
    {
        string name = syntax.Name.ValueText;
        int[] overloads = [.. Enumerable.Range(0, channels.Count).Where(i => channels[i].Model.Name == name)];
        if (overloads.Length == 0)
        {
            throw UnknownChannel(syntax);
        }

        int? count = syntax.Arguments?.Syntax.Subpatterns.Count;
        int[] fitting = [.. overloads.Where(i => count is null || channels[i].Model.Parameters.Count == count)];
        if (fitting.Length == 0)
        {
            // One more argument stands for the caller's token.
            fitting = [.. overloads.Where(i =>
                channels[i].Model is { Replies: true, Token: not null } channel && channel.Parameters.Count + 1 == count)];
        }

        if (fitting.Length == 1 || (fitting.Length > 1 && count is not null))
        {
            return fitting[0];
        }

        string forms = string.Join(
            " or ",
            overloads.Select(i => $"'{name}({string.Join(", ", channels[i].Model.Parameters.Select(parameter => parameter.Name))})'"));
        throw count is null
            ? new PatternException(ProblemKind.ArgumentCount, syntax.Name.Span, $"'{name}' has overloads. Write {forms}")
            : new PatternException(
                ProblemKind.ArgumentCount,
                syntax.Arguments!.Span,
                $"'{name}' does not take {count} argument{(count == 1 ? "" : "s")}. Write {forms}, with '_' for any that you do not need");
    }

    private PatternException UnknownChannel(ParsedAtom syntax)
    {
        string name = syntax.Name.ValueText;
        INamedTypeSymbol type = scope.Method.ContainingType;
        if (type.BaseTypes().FirstOrDefault(parent => parent.GetMembers(name).Any(Symbols.IsChannel)) is { } owner)
        {
            return new PatternException(
                ProblemKind.InheritedChannel,
                syntax.Name.Span,
                $"'{name}' is a channel of the base class '{owner.Name}', and a rule can use only those of its own class. "
                + "Move the rule there, or make it virtual there and override it");
        }

        if (!type.GetMembers(name).IsEmpty)
        {
            return new PatternException(
                ProblemKind.UnknownChannel,
                syntax.Name.Span,
                $"'{name}' is not a channel. A channel is a partial method marked [Join], or a member that holds a JoinChannel");
        }

        string? nearest = Spelling.Nearest(
            name,
            channels
                .Select(channel => channel.Model.Name)
                .Concat(OpenChannelBinder.MembersOf(type, scope.Types.Compilation).Select(member => member.Name)));
        return new PatternException(
            ProblemKind.UnknownChannel,
            syntax.Name.Span,
            $"'{type.Name}' has no channel named '{name}'. {Spelling.Suggest(nearest, "Declare it with [Join]")}",
            new Remedy(nearest, MissingChannel: Declaration(syntax)));
    }

    /// <summary>The channel that an atom seems to expect.</summary>
    private string Declaration(ParsedAtom syntax)
    {
        IEnumerable<string> parameters = (syntax.Arguments?.Syntax.Subpatterns ?? []).Select((argument, i) => argument.Pattern switch
        {
            ConstantPatternSyntax { Expression: IdentifierNameSyntax name }
                when scope.Parameter(name.Identifier.ValueText) is { } parameter =>
                $"{scope.Types.NameOf((syntax.Size is null ? null : parameter.Type.ListItem()) ?? parameter.Type).Code} {name}",
            ConstantPatternSyntax constant when scope.FindConstant(constant.Expression)?.Type is { } type =>
                $"{scope.Types.NameOf(type).Code} value{i + 1}",
            DeclarationPatternSyntax { Designation: SingleVariableDesignationSyntax name } declared => $"{declared.Type} {name}",
            _ => $"object value{i + 1}",
        });
        string returns = syntax.ReplyName is { } reply
            && scope.Parameter(reply.ValueText)?.Type is { } given
            && (given.ListItem() ?? given) is INamedTypeSymbol { Name: "Reply" } answer
            ? "global::System.Threading.Tasks.ValueTask"
                + string.Concat(answer.TypeArguments.Select(value => $"<{scope.Types.NameOf(value).Code}>"))
            : "void";
        return $"public partial {returns} {Symbols.Escape(syntax.Name.ValueText)}({string.Join(", ", parameters)});";
    }

    private GroupSize BindSize(ParsedSize syntax)
    {
        Amount least = BindCount(syntax.Least);
        Amount? most = syntax.Most is null ? null : ReferenceEquals(syntax.Most, syntax.Least) ? least : BindCount(syntax.Most);
        return most is { Member: null } && (most.Constant == 0 || (least.Member is null && most.Constant < least.Constant))
            ? throw new PatternException(
                ProblemKind.InvalidAtom,
                syntax.Span,
                "The most that a group takes must be at least 1, and no less than the least")
            : new GroupSize(least, most);
    }

    private Amount BindCount(Fragment<ExpressionSyntax> count)
    {
        if (MemberBinder.StartsWithThis(count.Syntax))
        {
            return BindMember(
                count,
                "int",
                type => scope.Types.Converts(type, scope.Types.Compilation.GetSpecialType(SpecialType.System_Int32)))!;
        }

        return scope.FindConstant(count.Syntax) is { Value: int size and >= 0 }
            ? new Amount(size)
            : throw new PatternException(
                ProblemKind.InvalidAtom,
                count.Span,
                "The size of a group is an int that is not negative: a number, a constant or 'this.member'. "
                + $"'{count.Syntax}' is none of them");
    }

    private Amount BindDelay(ParsedDelay syntax, Pattern[] arguments)
    {
        if (syntax.Source is not { } source)
        {
            return new Amount(syntax.Ticks);
        }

        string? name = (source.Syntax as IdentifierNameSyntax)?.Identifier.ValueText;
        if (arguments
            .SelectMany(argument => argument.SelfAndParts())
            .OfType<VariablePattern>()
            .FirstOrDefault(own => own.Name == name) is { } variable)
        {
            return IsTimeSpan(scope.Types[variable.Type])
                ? new Amount(0, new Member(variable.Name, MemberKind.Variable, variable.Type, RunsUserCode: false))
                : throw new PatternException(
                    ProblemKind.ArgumentType,
                    source.Span,
                    $"'{name}' is '{variable.Type.Display}', and must be 'TimeSpan' here");
        }

        string? own = name is not null && scope.FindMember(name) is not null ? $"this.{name}" : null;
        return BindMember(source, "TimeSpan", IsTimeSpan) ?? throw new PatternException(
            ProblemKind.UnknownName,
            source.Span,
            $"'{source.Syntax}' is not a variable of this atom, a static readonly field or 'this.member'. "
            + $"{Spelling.Suggest(own, "Write one of those, or a duration such as 5s")}",
            new Remedy(own));

        static bool IsTimeSpan(ITypeSymbol type) => type.Is("System", "TimeSpan");
    }

    private Amount? BindMember(Fragment<ExpressionSyntax> source, string expected, Func<ITypeSymbol, bool> fits)
    {
        if (new MemberBinder(scope, source.Offset).Bind(source.Syntax) is not ({ } member, { } type))
        {
            return null;
        }

        TextSpan span = source.Shift(source.Syntax.GetLastToken().Span);
        return fits(type)
            ? new Amount(0, member)
            : throw new PatternException(
                ProblemKind.ArgumentType,
                span,
                $"'{source.Syntax}' is '{member.Type.Display}', and must be '{expected}' here");
    }
}
