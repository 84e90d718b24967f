using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>Finds, for each key of an <c>orderby</c>, its type and the atom that it belongs to.</summary>
internal sealed class OrderBinder(RuleScope scope, PatternSource source, AttributeSyntax attribute, Atom[] atoms, Variable[] variables)
{
    public OrderKey Bind(ParsedKey syntax)
    {
        Guard expression = GuardBinder.Bind(syntax.Expression, variables, scope, source, attribute);
        Variable[] read = [.. variables.Where(variable => expression.Variables.Any(used => used.Name == variable.Name))];
        int atom = Array.FindIndex(atoms, candidate => IsSource(candidate, read));
        if (read.Length == 0 || atom < 0)
        {
            throw new PatternException(
                ProblemKind.InvalidAtom,
                syntax.Expression.Span,
                "A key is computed once, from one message, so it must read variables of one atom that is neither a group nor an absence. "
                + "Write a key for each atom");
        }

        ITypeSymbol? type = TypeOf(syntax.Expression.Syntax, expression);
        if (Objection(type) is { } objection)
        {
            throw new PatternException(ProblemKind.ArgumentType, syntax.Expression.Span, $"'{expression.Text}' {objection}");
        }

        return new OrderKey(expression, scope.Types.NameOf(type!), atom, syntax.IsDescending);
    }

    private static string? Objection(ITypeSymbol? type) => type?.Unwrapped() switch
    {
        null or { TypeKind: TypeKind.Error or TypeKind.Dynamic } => "has no type that C# finds here. Check its spelling, or cast it",
        { IsTupleType: true } => "is a tuple. Write its parts as keys of their own, separated by commas",
        var inner
            when !HasOrder(inner) => $"is '{inner.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}', which has no order. "
                + "Order by one of its members, or implement IComparable<T>",
        _ => null,
    };

    private static bool HasOrder(ITypeSymbol type) => type is ITypeParameterSymbol parameter
        ? parameter.ConstraintTypes.Any(HasOrder)
        : type.CanBeStored() && type.AllInterfaces.Append(type).Any(face => face.Is("System", "IComparable"));

    private bool IsSource(Atom atom, Variable[] read) =>
        atom is { Size: null, IsRequired: true }
            && read.All(variable => variable.Atoms.Any(position => ReferenceEquals(atoms[position], atom)));

    /// <summary>Asks the compiler as if inside the rule, with a value of its type in the place of each variable.</summary>
    private ITypeSymbol? TypeOf(ExpressionSyntax key, Guard expression)
    {
        Dictionary<string, TypeName> types = expression.Variables.ToDictionary(variable => variable.Name, variable => variable.Type);
        ExpressionSyntax probe = key.ReplaceNodes(
            GuardBinder.Names(key).Where(name => types.ContainsKey(name.Identifier.ValueText)),
            (name, _) => SyntaxFactory.ParseExpression($"(({types[name.Identifier.ValueText].Code})(object)null!)"));
        var method = attribute.FirstAncestorOrSelf<MethodDeclarationSyntax>();
        int position = method?.Body?.OpenBraceToken.Span.End ?? method?.ExpressionBody?.Expression.SpanStart ?? attribute.SpanStart;
        return scope.Model.GetSpeculativeTypeInfo(position, probe, SpeculativeBindingOption.BindAsExpression).Type;
    }
}
