using System.Runtime.CompilerServices;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>Which values a question ranges over.</summary>
internal enum Realism
{
    /// <summary>All that the run time allows, for proofs.</summary>
    AnyValue,

    /// <summary>
    /// No null that the annotation excludes, no NaN and no enum value without a name; but any type that could be written.
    /// </summary>
    PossibleTypes,

    /// <summary>As before, and only types that exist.</summary>
    KnownTypes,
}

/// <summary>A value that has all the assumed answers: a scalar, an instance of all the given types, or with neither, null.</summary>
/// <param name="Scalar">The value, if it is a scalar.</param>
/// <param name="Types">The class, if there is one, then the interfaces that it must have besides.</param>
/// <param name="IsCertain">False if it is not known that such a value exists.</param>
internal sealed record Inhabitant(Scalar? Scalar, ITypeSymbol[] Types, bool IsCertain = true);

/// <summary>Finds values that agree with what has been assumed of them.</summary>
internal sealed class Inhabitants(TypeNames types, Realism realism, Budget budget)
{
    private static readonly ConditionalWeakTable<Compilation, INamedTypeSymbol[]> ConcreteTypes = new();

    public bool IsA(ITypeSymbol type, ITypeSymbol wider) =>
        types.Compilation.ClassifyConversion(type, wider) is { IsImplicit: true }
            and ({ IsIdentity: true } or { IsReference: true } or { IsBoxing: true });

    /// <summary>The answer of a scalar to a test, or null if the test is not of one value alone.</summary>
    public bool? Answer(Scalar scalar, Test test) => test switch
    {
        ConstantTest constant => scalar.Satisfies(constant.Relation, constant.Constant),
        TypeTest type => IsA(scalar.Type, type.Type),
        NullTest => false,
        _ => null,
    };

    /// <summary>
    /// Whether any value agrees with the facts of this one. The solver asks after every assumption, so it tries the cheap ways first.
    /// </summary>
    public bool Exists(Value value)
    {
        if ((value.Known ?? value.LastSample) is { } sample
            && budget.TrySpend(value.Facts.Count)
            && value.Facts.TrueForAll(fact => fact is not TypeTest))
        {
            bool agrees = value.Facts.TrueForAll(fact => Answer(sample, fact) == fact.Assumed);
            if (agrees ? realism == Realism.AnyValue && !sample.IsNegative : value.Known is not null)
            {
                return agrees;
            }
        }

        Inhabitant? found = Of([value], wanted: 1).FirstOrDefault();
        value.LastSample = found?.Scalar ?? value.LastSample;
        return found is not null;
    }

    /// <summary>Examples for values that are all equal: at least <paramref name="wanted"/> different ones if there are so many.</summary>
    public IEnumerable<Inhabitant> Of(IReadOnlyList<Value> equal, int wanted)
    {
        Test[] facts = [.. equal.SelectMany(value => value.Facts)];
        budget.TrySpend(facts.Length);
        IEnumerable<Inhabitant> nulls = equal.All(value => CanBeNull(value.Type)) && facts.All(fact => fact.Assumed == fact is NullTest)
            ? [new Inhabitant(null, [])]
            : [];
        if (facts.Any(fact => fact is NullTest { Assumed: true }))
        {
            return nulls;
        }

        ITypeSymbol[] required =
        [
            equal[0].Type.Unwrapped(),
            .. facts.Where(fact => fact.Assumed == true).Select(fact => (fact as TypeTest)?.Type ?? ((ConstantTest)fact).Constant.Type),
        ];
        if (required.FirstOrDefault(Scalar.IsScalar) is not { } scalarType)
        {
            return Objects(
                required,
                [.. facts.OfType<TypeTest>().Where(fact => fact.Assumed == false).Select(fact => fact.Type)]).Concat(nulls);
        }

        bool isLength = equal.Any(value => value.IsLength || (realism != Realism.AnyValue && value.Name is "Length" or "Count"));
        bool isCertain = required.All(IsClosed) && !equal.Any(value => value.HasConstrainedParts);
        IEnumerable<Scalar> samples = equal.FirstOrDefault(value => value.Known is not null)?.Known is { } known
            ? [known]
            : Scalar.Samples(scalarType, facts.OfType<ConstantTest>().Select(fact => fact.Constant), wanted);
        return samples
            .Where(sample => budget.TrySpend(facts.Length)
                && facts.All(fact => Answer(sample, fact) == fact.Assumed || (fact is TypeTest type && !IsClosed(type.Type))))
            .Where(sample => (realism == Realism.AnyValue || sample.IsOrdinary) && !(isLength && sample.IsNegative))
            .Select(sample => new Inhabitant(sample, [scalarType], isCertain))
            .Concat(nulls);
    }

    /// <summary>Whether the compiler's conversions tell all that the run time knows. They do not for type parameters and arrays.</summary>
    private static bool IsClosed(ITypeSymbol type) =>
        type is INamedTypeSymbol { TypeKind: not (TypeKind.Error or TypeKind.Delegate) } named
            && named.TypeArguments.All(IsClosed)
            && (named.ContainingType is null || IsClosed(named.ContainingType));

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container
            .GetMembers()
            .OfType<INamespaceOrTypeSymbol>()
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    private bool CanBeNull(ITypeSymbol type) => type.IsValueType
        ? !SymbolEqualityComparer.Default.Equals(type, type.Unwrapped())
        : realism == Realism.AnyValue || type.NullableAnnotation == NullableAnnotation.Annotated;

    private IEnumerable<Inhabitant> Objects(ITypeSymbol[] required, ITypeSymbol[] excluded)
    {
        budget.TrySpend(10 * required.Length * (required.Length + excluded.Length));
        if (required.Any(type => excluded.Any(other => IsA(type, other))))
        {
            return [];
        }

        // The types that say something that no other does. A class can have only one base, and a sealed one no new interface.
        ITypeSymbol[] narrowest = [.. required
            .Where((type, i) => !required.Where((other, j) => IsA(other, type) && (j < i || !IsA(type, other))).Any())
            .OrderBy(type => type.TypeKind == TypeKind.Interface)];
        ITypeSymbol[] classes = [.. narrowest.Where(type => type.TypeKind != TypeKind.Interface && IsClosed(type))];
        if (classes.Length > 1 || (classes is [{ IsSealed: true }] && narrowest.Count(IsClosed) > 1))
        {
            return [];
        }

        bool isCertain = (narrowest.Length == 1 && excluded.Length == 0) || narrowest.Concat(excluded).All(IsClosed);
        bool exists = narrowest is [{ IsAbstract: false, TypeKind: not TypeKind.Interface }]
            || (excluded.Length == 0 && narrowest.Length == 1);
        return realism != Realism.KnownTypes || exists ? [new Inhabitant(null, narrowest, isCertain)] : ConcreteTypes
            .GetValue(
                types.Compilation,
                compilation => [.. TypesIn(compilation.Assembly.GlobalNamespace).Where(type =>
                    type is { IsAbstract: false, IsStatic: false, TypeKind: TypeKind.Class or TypeKind.Struct } && IsClosed(type))])
            .Where(type => budget.TrySpend(10) && narrowest.All(other => IsA(type, other)) && !excluded.Any(other => IsA(type, other)))
            .Select(type => new Inhabitant(null, [type], isCertain));
    }
}
