using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Reads one <c>[When]</c>, and checks that its pattern and its method belong together.</summary>
internal sealed class RuleBinder(
    RuleScope scope,
    PatternSource source,
    IReadOnlyList<(Channel Model, ISymbol Symbol)> channels,
    List<Problem> problems)
{
    private IMethodSymbol Method => scope.Method;

    public BoundRule? Bind(AttributeData attribute, AttributeSyntax attributeSyntax)
    {
        int problemsBefore = problems.Count;
        try
        {
            ParsedPattern syntax = PatternParser.Parse(source.Text);
            Rule rule = Bind(syntax, attribute, attributeSyntax);
            return problems.Count == problemsBefore ? new BoundRule(rule, Method, attributeSyntax, source, syntax, scope.Members) : null;
        }
        catch (PatternException exception)
        {
            problems.Add(exception.In(source));
            return null;
        }
    }

    private static IEnumerable<string> NamesIn(SyntaxNode? syntax) => syntax is null ? [] :
        GuardBinder.Names(syntax).Select(name => name.Identifier.ValueText)
            .Concat(syntax.DescendantNodes().OfType<SingleVariableDesignationSyntax>().Select(name => name.Identifier.ValueText));

    private Rule Bind(ParsedPattern syntax, AttributeData attribute, AttributeSyntax attributeSyntax)
    {
        HashSet<string> inGuard = [.. NamesIn(syntax.Guard?.Syntax), .. syntax.Order.SelectMany(key => NamesIn(key.Expression.Syntax))];
        HashSet<string> written =
            [.. inGuard, .. syntax.Atoms.SelectMany(atom => NamesIn(atom.Arguments?.Syntax).Concat(NamesIn(atom.Delay?.Source?.Syntax)))];
        var table = new VariableTable(scope);
        var atomBinder = new AtomBinder(scope, table, channels, source.Text);
        Atom[] atoms = [.. syntax.Atoms.Select((atom, i) => atomBinder.Bind(atom, i, written))];
        Variable[] variables = [.. table.Resolve(atoms, inGuard)];
        CheckAtoms(atoms, syntax);
        CheckVariables(atoms, variables, syntax);
        new ReplyChecker(scope, channels, table).Check(atoms, syntax);

        (ResultKind returns, ITypeSymbol? result) = Method.Result();
        RuleParameter[] parameters = [.. Method.Parameters.Select(parameter =>
            new RuleParameter(parameter.Name, scope.Types.NameOf(parameter.Type), RoleOf(parameter, atoms, table)))];

        bool mayBeSimple = scope.Model.Compilation.MayReadBodies()
            && parameters.All(parameter => parameter.Role != ParameterRole.ClosingToken && !parameter.IsService)
            && atoms
                .Where(atom => atom.Kind.Takes() && atom.ReplyName is null)
                .All(atom => ReachesCallerAsItIs(result, channels[atom.Channel].Model.ReplyType));
        SimpleBody? body = mayBeSimple
            ? new BodyReader(scope.Types, channels).Read(Method, attributeSyntax.Parent!.Parent!, scope.Model)
            : null;
        return new Rule(
            new RuleMethod(
                Method.Name,
                Method.IsStatic,
                [.. parameters],
                returns,
                result is null ? null : scope.Types.NameOf(result),
                body),
            source.Text,
            [.. atoms],
            [.. variables],
            syntax.Guard is null ? null : GuardBinder.Bind(syntax.Guard, variables, scope, source, attributeSyntax),
            Rank.Of(atoms, variables, syntax.Guard is not null, attribute.Argument("Priority") as int? ?? 0),
            attribute.Argument("Inline") is true)
        {
            Order = [.. syntax.Order.Select(new OrderBinder(scope, source, attributeSyntax, atoms, variables).Bind)],
        };
    }

    /// <summary>A conversion operator on the way to the caller is user code too.</summary>
    private bool ReachesCallerAsItIs(ITypeSymbol? result, TypeName? reply) =>
        reply is null || (result is { TypeKind: not TypeKind.Dynamic } && scope.Types.Converts(result, scope.Types[reply]));

    private void CheckAtoms(Atom[] atoms, ParsedPattern syntax)
    {
        var whole = TextSpan.FromBounds(syntax.Atoms[0].Span.Start, syntax.Atoms[^1].Span.End);
        if (!atoms.Any(atom => atom is { Kind: AtomKind.Take, IsRequired: true } or { Kind: AtomKind.Borrow, Delay: not null }))
        {
            throw new PatternException(ProblemKind.InvalidAtom, whole, atoms.Any(atom => atom.Kind == AtomKind.Borrow)
                ? "A rule that only borrows would fire for ever. Add a plain atom, or an 'after' on what it borrows"
                : "A rule must take at least one message, or it would fire for ever. Add a plain atom, or a group of at least 1");
        }

        if (atoms.Select(atom => channels[atom.Channel].Model).FirstOrDefault(channel => channel.IsStatic) is { } multimethod)
        {
            string? objection = atoms.Length > 1 ? "its rules have one atom"
                : !Method.IsStatic ? $"its rule '{Method.Name}' must be static too"
                : scope.Members.Exists(member => !member.Symbol.IsStatic) ? "its patterns have no 'this'"
                : multimethod.Call == CallKind.Blocks && multimethod.ReplyType is null && Method.Result().Kind != ResultKind.Immediate
                    ? "its caller waits for the rule. Make the channel return a Task, or the rule void"
                : null;
            if (objection is not null)
            {
                throw new PatternException(
                    ProblemKind.InvalidAtom,
                    whole,
                    $"'{multimethod.Name}' is static, a multimethod, so {objection}");
            }
        }
    }

    private void CheckVariables(Atom[] atoms, Variable[] variables, ParsedPattern syntax)
    {
        for (int i = 0; i < atoms.Length; i++)
        {
            Atom atom = atoms[i];
            Channel channel = channels[atom.Channel].Model;
            if (atom.IsOldest && atoms.Count(other => other.Channel == atom.Channel) > 1)
            {
                throw Invalid($"'oldest' offers one message of '{channel.Name}', so no other atom of the rule may name that channel. "
                    + "Remove 'oldest'");
            }

            if (atom.TokenName is not null && atoms.Count(other => other.Kind.Takes() && channels[other.Channel].Model.Replies) > 1)
            {
                throw Invalid("A rule that has its caller's token can have no other caller, whom that token would cancel too. "
                    + $"Remove '{atom.TokenName}'");
            }

            if (atom.TokenName is { } token
                && (Named(token).Atoms.Count > 1 || atom.AllPatterns.OfType<VariablePattern>().Any(other => other.Name == token)))
            {
                throw Invalid($"'{token}' is the caller's token, which no message has. Give it a name of its own");
            }

            if (atom.Kind == AtomKind.Claim && channel.Key is int key && atom.Arguments[key] is VariablePattern claimed)
            {
                TypeName type = channel.Parameters[key].Type;
                if (!Named(claimed.Name).Atoms.Any(other => atoms[other].IsRequired) || Named(claimed.Name).Type.Identity != type.Identity)
                {
                    throw Invalid(
                        $"'{claimed.Name}' is the key that the rule claims. Bind it in another atom, to a value of type '{type.Display}'");
                }
            }

            if (atom.Kind == AtomKind.Claim
                && channel.Key is int position
                && !HasType(atom.Arguments[position], channel.Parameters[position].Type))
            {
                throw Invalid($"The key that the rule claims must be of type '{channel.Parameters[position].Type.Display}'. "
                    + "Change the member's type");
            }

            PatternException Invalid(string message) => new(ProblemKind.InvalidAtom, syntax.Atoms[i].Span, message);
        }

        static bool HasType(Pattern key, TypeName type) => key is not MemberPattern test || test.Type.Identity == type.Identity;

        Variable Named(string name) => Array.Find(variables, variable => variable.Name == name);
    }

    private ParameterRole RoleOf(IParameterSymbol parameter, Atom[] atoms, VariableTable table)
    {
        if (parameter.GetAttributes().Any(attribute => attribute.AttributeClass.Is("JoinGen", "FromScopeAttribute")))
        {
            return RoleOfService(
                parameter,
                isInPattern: table.Contains(parameter.Name) || atoms.Any(atom => atom.ReplyName == parameter.Name));
        }

        if (atoms.Any(atom => atom.ReplyName == parameter.Name))
        {
            return ParameterRole.Reply;
        }

        if (table.Contains(parameter.Name))
        {
            return ParameterRole.Variable;
        }

        if (!parameter.Type.IsCancellationToken())
        {
            string advice = (parameter.Type.ListItem() ?? parameter.Type).Is("JoinGen", "Reply")
                ? $"Write '-> {parameter.Name}' after the atom that it answers"
                : "Name it in an atom, or remove it";
            string? nearest = Spelling.Nearest(
                parameter.Name,
                atoms.SelectMany(atom => channels[atom.Channel].Model.Parameters).Select(other => other.Name));
            problems.Add(new Problem(
                ProblemKind.UnboundParameter,
                parameter.Locations[0],
                $"The pattern \"{PatternParser.OneLine(source.Text)}\" gives no value to '{parameter.Name}'. "
                + $"{advice}{(nearest is null ? "" : $"; its channels have a '{nearest}'")}"));
        }

        return ParameterRole.ClosingToken;
    }

    private ParameterRole RoleOfService(IParameterSymbol parameter, bool isInPattern)
    {
        if (isInPattern)
        {
            problems.Add(new Problem(
                ProblemKind.UnboundParameter,
                parameter.Locations[0],
                $"'{parameter.Name}' is marked [FromScope], and the pattern gives it a value too. Rename it, or remove the attribute"));
        }

        return parameter.NullableAnnotation == NullableAnnotation.Annotated ? ParameterRole.OptionalService : ParameterRole.Service;
    }
}
