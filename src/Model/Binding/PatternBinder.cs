using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Resolves the C# patterns of one atom against the types of the values that they test.</summary>
internal sealed partial class PatternBinder(RuleScope scope, VariableTable variables, int atom, bool isGroup, int offset)
{
    private int alternatives;

    private TypeNames Types => scope.Types;

    public Pattern Bind(PatternSyntax syntax, ITypeSymbol input) => BindNarrowing(syntax, Types.WithoutDynamic(input)).Pattern;

    /// <summary>Binds a variable that stands for a parameter of a channel written without parentheses.</summary>
    public Pattern BindImplied(string name, ITypeSymbol input, TextSpan span) =>
        BindVariable(name, span, Types.WithoutDynamic(input), isBare: false).Pattern;

    private Bound BindNarrowing(PatternSyntax syntax, ITypeSymbol input) => syntax switch
    {
        DiscardPatternSyntax => new Bound(AnyPattern.Instance, input),
        ParenthesizedPatternSyntax parenthesized => BindNarrowing(parenthesized.Pattern, input),
        VarPatternSyntax declared => BindDesignation(declared.Designation, input),
        DeclarationPatternSyntax declared =>
            Then(BindType(declared.Type, input), input, narrowed => BindDesignation(declared.Designation, narrowed)),
        TypePatternSyntax { Type: not (IdentifierNameSyntax or QualifiedNameSyntax) } type => BindType(type.Type, input),
        TypePatternSyntax name => BindValue(SyntaxFactory.ParseExpression(name.Type.ToString()), SpanOf(name), input),
        ConstantPatternSyntax constant => BindValue(constant.Expression, SpanOf(constant), input),
        RelationalPatternSyntax relation => BindRelation(relation, input),
        BinaryPatternSyntax both when both.IsKind(SyntaxKind.AndPattern) =>
            Then(BindNarrowing(both.Left, input), input, narrowed => BindNarrowing(both.Right, narrowed)),
        BinaryPatternSyntax either => BindEither(either, input),
        UnaryPatternSyntax negation => new Bound(new NotPattern(BindAlternative(negation.Pattern, input).Pattern), input),
        RecursivePatternSyntax recursive => BindRecursive(recursive, input),
        ListPatternSyntax list => Then(BindList(list, input), input, narrowed => BindDesignation(list.Designation, narrowed)),
        _ => throw new PatternException(ProblemKind.Syntax, SpanOf(syntax), "'..' may stand only once, directly in a list pattern"),
    };

    /// <summary>Conjoins a pattern with one that sees the type that the first has narrowed to.</summary>
    private Bound Then(Bound left, ITypeSymbol input, Func<ITypeSymbol, Bound> bindRight)
    {
        Bound right = bindRight(left.Type);
        return right.Pattern is AnyPattern ? left
            : left.Pattern is AnyPattern ? right
            : right with
            {
                Pattern = new AndPattern(left.Pattern, right.Pattern, Types.AreSame(input, left.Type) ? null : Types.NameOf(left.Type)),
            };
    }

    private Bound BindEither(BinaryPatternSyntax syntax, ITypeSymbol input)
    {
        Bound left = BindAlternative(syntax.Left, input);
        Bound right = BindAlternative(syntax.Right, input);
        return new Bound(new OrPattern(left.Pattern, right.Pattern), Types.AreSame(left.Type, right.Type) ? left.Type : input);
    }

    private Bound BindAlternative(PatternSyntax syntax, ITypeSymbol input)
    {
        alternatives++;
        Bound bound = BindNarrowing(syntax, input);
        alternatives--;
        return bound;
    }

    private Bound BindDesignation(VariableDesignationSyntax? designation, ITypeSymbol input) => designation switch
    {
        SingleVariableDesignationSyntax single => BindVariable(single.Identifier.ValueText, SpanOf(single), input, isBare: false),
        ParenthesizedVariableDesignationSyntax many =>
            BindPositional(
                [.. many.Variables.Select(item => (Func<ITypeSymbol, Pattern>)(type => BindDesignation(item, type).Pattern))],
                input,
                SpanOf(many)),
        _ => new Bound(AnyPattern.Instance, input),
    };

    private Bound BindVariable(string name, TextSpan span, ITypeSymbol input, bool isBare)
    {
        if (alternatives > 0)
        {
            throw new PatternException(
                ProblemKind.InvalidAtom,
                span,
                $"'{name}' is no constant or type, and a variable cannot stand under 'or' or 'not'. "
                + "Bind it with 'and', or compare it in a guard");
        }

        if (!input.CanBeStored())
        {
            throw Mismatch(
                span,
                $"'{name}' would be a '{Display(input)}', which cannot be kept in a message. Bind the value that it comes from");
        }

        ITypeSymbol? wanted = scope.Parameter(name)?.Type;
        bool collects = isGroup && wanted?.ListItem() is { } item && (Types.Converts(input, item) || !Types.Converts(input, wanted));
        wanted = collects ? wanted!.ListItem() : wanted;
        if (wanted is null || Types.Converts(input, wanted))
        {
            return Variable(input);
        }

        if (isGroup
            && !Types.CanTest(input, wanted.Unwrapped())
            && scope.Parameter(name) is { } parameter
            && GroupParameters.ItemMeant(parameter, input, Types) is { } meant)
        {
            var remedy = new Remedy(Edit: GroupParameters.Retype(parameter, meant, scope.Model));
            throw new PatternException(ProblemKind.ArgumentType, span, GroupParameters.Advice(parameter, meant, Types), remedy);
        }

        return Types.CanTest(input, wanted.Unwrapped())
            ? Then(TypeTest(wanted.Unwrapped(), input), input, Variable)
            : throw Mismatch(span, $"'{name}' is '{Display(input)}' here, but the parameter of '{scope.Method.Name}' is "
                + $"'{Display(scope.Parameter(name)!.Type)}'. "
                + (isGroup ? $"To collect the group's values, make it 'IReadOnlyList<{Display(input)}>'" : "Change the parameter's type"));

        Bound Variable(ITypeSymbol type)
        {
            variables.Add(name, type, atom, span, collects, isBare);
            return new Bound(new VariablePattern(name, Types.NameOf(type)), type);
        }
    }

    private Bound BindType(TypeSyntax syntax, ITypeSymbol input) =>
        BindType(scope.FindType(syntax) ?? throw UnknownName(syntax.ToString(), SpanOf(syntax), "a type"), SpanOf(syntax), input);

    private Bound BindType(ITypeSymbol type, TextSpan span, ITypeSymbol input) =>
        type.TypeKind != TypeKind.Dynamic
            && !type.IsStatic
            && type.CanBeStored()
            && Types.AreSame(type, type.Unwrapped())
            && Types.CanTest(input, type)
            ? TypeTest(type, input)
            : throw Mismatch(span, $"A value of type '{Display(input)}' cannot be tested for '{Display(type)}'");

    private Bound TypeTest(ITypeSymbol type, ITypeSymbol input)
    {
        type = type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        Nearness nearness = Types.AreSame(type, input) ? Nearness.Declared
            : type.TypeKind == TypeKind.Interface ? Nearness.Interface
            : type.IsSealed || type.IsValueType ? Nearness.Exact
            : Nearness.Class;
        EquatableArray<string> extends = nearness == Nearness.Interface
            ? [.. type.AllInterfaces.Select(parent => Types.NameOf(parent).Identity)]
            : [];

        // A test for a wider type tells nothing new about the value.
        return new Bound(
            new TypePattern(Types.NameOf(type), nearness, extends),
            nearness != Nearness.Declared && Types.Converts(input, type) ? input.Unwrapped() : type);
    }

    /// <summary>Binds what C# parses as a constant: a variable, <c>this.member</c>, a constant or a type.</summary>
    private Bound BindValue(ExpressionSyntax syntax, TextSpan span, ITypeSymbol input)
    {
        string? name = (syntax as IdentifierNameSyntax)?.Identifier.ValueText;
        if (name is not null && (scope.Parameter(name) is not null || variables.Contains(name)))
        {
            return BindVariable(name, span, input, isBare: true);
        }

        return BindComparison("==", syntax, span, input)
            ?? (scope.FindType(syntax) is { } type ? BindType(type, span, input)
            : name is not null ? BindVariable(name, span, input, isBare: true)
            : throw UnknownName(syntax.ToString(), span, "a constant or a type"));
    }

    private Bound BindRelation(RelationalPatternSyntax syntax, ITypeSymbol input) =>
        BindComparison(syntax.OperatorToken.Text, syntax.Expression, SpanOf(syntax.Expression), input)
        ?? throw new PatternException(
            ProblemKind.UnknownName,
            SpanOf(syntax.Expression),
            $"'{syntax.Expression}' is not a constant or 'this.member'. Compare variables in a guard");

    private Bound? BindComparison(string relation, ExpressionSyntax syntax, TextSpan span, ITypeSymbol input)
    {
        if (MemberBinder.StartsWithThis(syntax))
        {
            return BindMember(relation, syntax, span, input);
        }

        if (scope.FindConstant(syntax) is not (var value, var type, var field))
        {
            return null;
        }

        ITypeSymbol inner = input.Unwrapped();
        if (value is null)
        {
            return relation == "==" && !(input.IsValueType && Types.AreSame(input, inner))
                ? new Bound(new ConstantPattern(relation, "null", null, null), input)
                : throw Mismatch(span, $"A value of type '{Display(input)}' cannot be compared with null");
        }

        bool hasOwnConstants = TypeNames.IsNumeric(inner) || inner.TypeKind == TypeKind.Enum;
        if (hasOwnConstants ? !scope.ConvertsTo(syntax, inner) : !Types.CanTest(input, type!))
        {
            throw Mismatch(span, $"A value of type '{Display(input)}' cannot be compared with {syntax}, which is '{Display(type!)}'");
        }

        if (relation != "==" && value is string or bool)
        {
            throw Mismatch(span, $"'{relation}' works on numbers, characters and enums, not on '{Display(type!)}'");
        }

        (value, type) = hasOwnConstants ? (Literals.Convert(value, inner), inner) : (value, type!);
        Pattern pattern = Literals.IsBeyondRange(relation, value)
            && type.SpecialType is not (SpecialType.System_IntPtr or SpecialType.System_UIntPtr)
            ? new NotPattern(AnyPattern.Instance)
            : new ConstantPattern(relation, field is null ? Literals.Of(value, type) : Literals.Of(field), value, Types.NameOf(type));
        return new Bound(pattern, type);
    }

    private Bound BindMember(string relation, ExpressionSyntax syntax, TextSpan whole, ITypeSymbol input)
    {
        (Member member, ITypeSymbol type) = new MemberBinder(scope, whole.Start - syntax.SpanStart).Bind(syntax)!.Value;
        var span = TextSpan.FromBounds(whole.End - syntax.GetLastToken().Span.Length, whole.End);
        ITypeSymbol? common = Types.Converts(type, input) ? input : Types.Converts(input, type) ? type : null;
        if (common is null
            || (relation != "==" && !TypeNames.IsNumeric(common.Unwrapped()) && common.Unwrapped().TypeKind != TypeKind.Enum))
        {
            throw Mismatch(
                span,
                $"A value of type '{Display(input)}' cannot be compared with '{syntax}', which is '{Display(type)}'. Use a guard");
        }

        return new Bound(new MemberPattern(relation, member, Types.NameOf(common)), input);
    }

    private PatternException UnknownName(string name, TextSpan span, string what)
    {
        int dot = name.LastIndexOf('.');
        IEnumerable<string> known = dot < 0 ? scope.TypesInScope()
            : scope.FindType(SyntaxFactory.ParseTypeName(name.Substring(0, dot))) is { } outer
                ? scope.MembersOf(outer).Select(member => name.Substring(0, dot + 1) + member.Name)
            : [];
        string? nearest = Spelling.Nearest(name, known);
        return new PatternException(
            ProblemKind.UnknownName,
            span,
            $"'{name}' is not {what} that C# finds here. {Spelling.Suggest(nearest, "Check its spelling and the file's usings")}",
            new Remedy(nearest));
    }

    private static PatternException Mismatch(TextSpan span, string message) => new(ProblemKind.ArgumentType, span, message);

    private string Display(ITypeSymbol type) => Types.NameOf(type).Display;

    private TextSpan SpanOf(SyntaxNode node) => new(node.SpanStart + offset, node.Span.Length);

    /// <summary>A pattern, and the type that a value is known to have once it fits.</summary>
    private sealed record Bound(Pattern Pattern, ITypeSymbol Type);
}
