using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

// Patterns that take a value apart: by position, by property, or as a list.
internal sealed partial class PatternBinder
{
    private Bound BindRecursive(RecursivePatternSyntax syntax, ITypeSymbol input)
    {
        Bound head = syntax.Type is null ? new Bound(AnyPattern.Instance, input) : BindType(syntax.Type, input);
        return Then(
            head,
            input,
            typed => Then(
                Positional(typed),
                typed,
                whole => Then(Properties(whole), whole, named => BindDesignation(syntax.Designation, named))));

        Bound Positional(ITypeSymbol type) => syntax.PositionalPatternClause is { } clause
            ? BindPositional(
                [.. clause.Subpatterns.Select(item => (Func<ITypeSymbol, Pattern>)(itemType => Bind(item.Pattern, itemType)))],
                type,
                SpanOf(clause))
            : new Bound(AnyPattern.Instance, type);

        Bound Properties(ITypeSymbol type)
        {
            Part[] parts = [.. (syntax.PropertyPatternClause?.Subpatterns ?? []).Select(item => BindProperty(item, type.Unwrapped()))];
            return parts.Length > 0 || (syntax.Type is null && syntax.PositionalPatternClause is null)
                ? new Bound(
                    new PartsPattern(
                        [.. parts],
                        IsPositional: false,
                        TestsShape: parts.Length == 0,
                        parts.Any(part => ReadsUserCode(type, part))),
                    type.Unwrapped())
                : new Bound(AnyPattern.Instance, type);
        }
    }

    private bool ReadsUserCode(ITypeSymbol type, Part part) => FindProperty(type.Unwrapped(), part.Name)?.HasUserGetter() ?? true;

    private Part BindProperty(SubpatternSyntax syntax, ITypeSymbol input)
    {
        SimpleNameSyntax[] path = [.. syntax.ExpressionColon?.Expression.DescendantNodesAndSelf().OfType<SimpleNameSyntax>() ?? []];
        return path.Length > 0
            ? Step(0, input)
            : throw new PatternException(ProblemKind.Syntax, SpanOf(syntax), "A property pattern needs a name, as in '{ Total: > 0 }'");

        Part Step(int depth, ITypeSymbol owner)
        {
            string name = path[depth].Identifier.ValueText;
            if (FindProperty(owner, name) is not { } member)
            {
                string? nearest = Spelling.Nearest(name, scope.MembersOf(owner).Where(IsReadable).Select(other => other.Name));
                throw new PatternException(
                    ProblemKind.UnknownName,
                    SpanOf(path[depth]),
                    $"'{Display(owner)}' has no property or field named '{name}'. {Spelling.Suggest(nearest, "Test its type first")}",
                    new Remedy(nearest));
            }

            ITypeSymbol type = Types.WithoutDynamic(member.ValueType()!);
            name = (member as IFieldSymbol)?.CorrespondingTupleField?.Name ?? name;
            if (depth == path.Length - 1)
            {
                return new Part(name, OwnerOf(member), Types.NameOf(type), Bind(syntax.Pattern, type));
            }

            Part inner = Step(depth + 1, type.Unwrapped());
            return new Part(
                name,
                OwnerOf(member),
                Types.NameOf(type),
                new PartsPattern([inner], IsPositional: false, TestsShape: false, ReadsUserCode(type, inner)));
        }
    }

    private string OwnerOf(ISymbol member) => member switch
    {
        IPropertySymbol { OverriddenProperty: { } overridden } => OwnerOf(overridden),
        { ContainingType.IsTupleType: true } => "",
        _ => Types.NameOf(member.ContainingType).Identity,
    };

    private static bool IsReadable(ISymbol member) => !member.IsStatic && member.ValueType() is not null;

    private ISymbol? FindProperty(ITypeSymbol owner, string name) => scope.MembersOf(owner, name).FirstOrDefault(IsReadable);

    private Bound BindPositional(Func<ITypeSymbol, Pattern>[] items, ITypeSymbol input, TextSpan span)
    {
        ITypeSymbol type = input.Unwrapped();
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
        {
            return tuple.TupleElements.Length == items.Length
                ? Parts(tuple.TupleElements.Select((element, i) => ($"Item{i + 1}", element.Type)), testsShape: false, callsUser: false)
                : throw new PatternException(
                    ProblemKind.ArgumentCount,
                    span,
                    $"'{Display(type)}' has {tuple.TupleElements.Length} elements, and this pattern has {items.Length}");
        }

        if (FindDeconstruct(type, items.Length) is { } deconstruct)
        {
            if (deconstruct.ReducedFrom is not null)
            {
                scope.Imports.Add(Types.NameOf(deconstruct.ContainingType).Identity);
            }

            // What a record writes itself reads its properties, so '(1, _)' and '{ X: 1 }' test the same value.
            bool readsProperties = deconstruct.IsImplicitlyDeclared && deconstruct.ContainingType.IsRecord;
            return Parts(
                deconstruct.Parameters.Select((parameter, i) =>
                    (readsProperties ? parameter.Name : $"{Display(deconstruct.ContainingType)}#{i}/{items.Length}", parameter.Type)),
                testsShape: false,
                callsUser: !readsProperties
                    || deconstruct.Parameters.Any(parameter => FindProperty(type, parameter.Name)?.HasUserGetter() ?? true));
        }

        if (type.SpecialType == SpecialType.System_Object
            || type.AllInterfaces.Prepend(type).Any(face => face.Is("System.Runtime.CompilerServices", "ITuple")))
        {
            ITypeSymbol anything = Types.Compilation.ObjectType.WithNullableAnnotation(NullableAnnotation.Annotated);
            return Parts(items.Select((_, i) => ($"ITuple#{i}/{items.Length}", anything)), testsShape: true, callsUser: true);
        }

        throw Mismatch(span, $"'{Display(type)}' has no Deconstruct method with {items.Length} parts. Use a property pattern");

        Bound Parts(IEnumerable<(string Name, ITypeSymbol Type)> parts, bool testsShape, bool callsUser) => new(
            new PartsPattern(
                [.. parts.Select((part, i) => new Part(
                    part.Name,
                    FindProperty(type, part.Name) is { } same ? OwnerOf(same) : "",
                    Types.NameOf(part.Type),
                    items[i](Types.WithoutDynamic(part.Type))))],
                IsPositional: true,
                testsShape,
                callsUser),
            type);
    }

    private IMethodSymbol? FindDeconstruct(ITypeSymbol type, int parts) => scope.MembersOf(type, "Deconstruct")
        .OfType<IMethodSymbol>()
        .Where(method =>
            !method.IsStatic && method.Parameters.Length == parts && method.Parameters.All(parameter => parameter.RefKind == RefKind.Out))
        .OrderBy(method => method.ReducedFrom is not null)
        .Select(method => method.ReducedFrom is { IsGenericMethod: true } generic
            ? generic
                .Construct([.. generic.TypeParameters.Select(parameter => method.GetTypeInferredDuringReduction(parameter) ?? parameter)])
                .ReduceExtensionMethod(type)
                ?? method
            : method)
        .FirstOrDefault();

    private Bound BindList(ListPatternSyntax syntax, ITypeSymbol input)
    {
        ITypeSymbol type = input.Unwrapped();
        bool isBuiltIn = type is IArrayTypeSymbol { IsSZArray: true } || type.SpecialType == SpecialType.System_String;
        ISymbol? length = FindProperty(type, "Length") ?? FindProperty(type, "Count");
        ITypeSymbol? item = type is IArrayTypeSymbol { IsSZArray: true } array ? array.ElementType
            : FindIndexer(type, index => index.SpecialType == SpecialType.System_Int32 || index.Is("System", "Index"));
        if (item is null || length is null)
        {
            throw Mismatch(SpanOf(syntax), $"'{Display(type)}' has no length and indexer, so a list pattern cannot test it");
        }

        int slice = syntax.Patterns.IndexOf(pattern => pattern is SlicePatternSyntax);
        Pattern[] items =
            [.. syntax.Patterns.Select((pattern, i) => i == slice ? BindSlice((SlicePatternSyntax)pattern) : Bind(pattern, item))];
        return new Bound(
            new ListPattern(
                [.. items],
                slice < 0 ? null : slice,
                (length.Name, OwnerOf(length)),
                Types.NameOf(item),
                CallsUser: !isBuiltIn),
            type);

        Pattern BindSlice(SlicePatternSyntax rest)
        {
            ITypeSymbol? sliced = isBuiltIn ? type.WithNullableAnnotation(NullableAnnotation.NotAnnotated)
                : FindIndexer(type, index => index.Is("System", "Range"))
                ?? scope
                    .MembersOf(type, "Slice")
                    .OfType<IMethodSymbol>()
                    .FirstOrDefault(method => method.Parameters.Length == 2)?.ReturnType;
            return rest.Pattern is null or DiscardPatternSyntax ? AnyPattern.Instance
                : Bind(rest.Pattern, sliced ?? throw Mismatch(SpanOf(rest), $"'{Display(type)}' cannot be sliced. Write '..' alone"));
        }
    }

    private ITypeSymbol? FindIndexer(ITypeSymbol type, Func<ITypeSymbol, bool> takes) => scope.MembersOf(type, WellKnownMemberNames.Indexer)
        .OfType<IPropertySymbol>()
        .FirstOrDefault(indexer => indexer.Parameters is [var index] && takes(index.Type))?.Type;
}
