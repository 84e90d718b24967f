using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Model.Binding;

/// <summary>Checks that each caller of a rule gets a reply of the type that it expects.</summary>
internal sealed class ReplyChecker(RuleScope scope, IReadOnlyList<(Channel Model, ISymbol Symbol)> channels, VariableTable variables)
{
    public void Check(IReadOnlyList<Atom> atoms, ParsedPattern syntax)
    {
        HashSet<string> replyNames = [];
        Channel? answered = null;
        for (int i = 0; i < atoms.Count; i++)
        {
            Channel channel = channels[atoms[i].Channel].Model;
            if (syntax.Atoms[i].ReplyName is { } name)
            {
                if (!replyNames.Add(name.ValueText) || variables.Contains(name.ValueText))
                {
                    throw new PatternException(
                        ProblemKind.InvalidAtom,
                        name.Span,
                        $"'{name.ValueText}' already stands for something else. Give each reply a name of its own");
                }

                CheckReplyParameter(name, channel, isGroup: atoms[i].Size is not null);
            }
            else if (atoms[i].Kind == AtomKind.Take && channel.ReplyType is not null)
            {
                if (answered is not null)
                {
                    throw new PatternException(
                        ProblemKind.MissingReply,
                        syntax.Atoms[i].Span,
                        $"The result of '{scope.Method.Name}' answers '{answered.Name}', so this caller gets no reply. "
                        + $"Add '-> reply' here, and a Reply<{channel.ReplyType.Display}> parameter");
                }

                answered = channel;
                CheckResult(syntax.Atoms[i], channel.Name, channel.ReplyType);
            }
        }
    }

    private void CheckResult(ParsedAtom atom, string channel, TypeName expected)
    {
        if (scope.Method.Result().Value is not { } result)
        {
            throw new PatternException(
                ProblemKind.MissingReply,
                atom.Span,
                $"The caller of '{channel}' expects '{expected.Display}', and '{scope.Method.Name}' returns no value. "
                + $"Return one, or add '-> reply' and a Reply<{expected.Display}> parameter");
        }

        if (!scope.Types.Converts(result, scope.Types[expected])
            && !scope.Types.Compilation.HasImplicitConversion(result, scope.Types[expected]))
        {
            throw new PatternException(
                ProblemKind.ReplyType,
                atom.Span,
                $"The caller of '{channel}' expects '{expected.Display}', and '{scope.Method.Name}' gives "
                + $"'{scope.Types.NameOf(result).Display}'. Change one of the two");
        }
    }

    private void CheckReplyParameter(SyntaxToken name, Channel channel, bool isGroup)
    {
        if (scope.Parameter(name.ValueText) is not { } parameter)
        {
            string? nearest = Spelling.Nearest(
                name.ValueText,
                scope.Method.Parameters.Select(other => other.Name).Where(other => !variables.Contains(other)));
            string declaration =
                $"{Expected("global::System.Collections.Generic.", "global::JoinGen.", channel.ReplyType?.Code)} {name.Text}";
            throw new PatternException(
                ProblemKind.UnknownVariable,
                name.Span,
                $"'{scope.Method.Name}' has no parameter named '{name.ValueText}'. "
                + $"{Spelling.Suggest(nearest, $"Add one of type '{Expected("", "", channel.ReplyType?.Display)}'")}",
                new Remedy(nearest, declaration));
        }

        bool fits = (isGroup ? parameter.Type.ListItem() : parameter.Type) is INamedTypeSymbol reply && reply.Is("JoinGen", "Reply")
            && (channel.ReplyType is null
                ? reply.Arity == 0
                : reply.Arity == 1 && scope.Types.AreSame(reply.TypeArguments[0], scope.Types[channel.ReplyType]));
        if (!fits)
        {
            throw new PatternException(
                ProblemKind.ReplyType,
                name.Span,
                $"'{name.ValueText}' answers '{channel.Name}', so it must be '{Expected("", "", channel.ReplyType?.Display)}', not "
                + $"'{scope.Types.NameOf(parameter.Type).Display}'");
        }

        string Expected(string listNamespace, string replyNamespace, string? value)
        {
            string single = value is null ? $"{replyNamespace}Reply" : $"{replyNamespace}Reply<{value}>";
            return isGroup ? $"{listNamespace}IReadOnlyList<{single}>" : single;
        }
    }
}
