using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>What a branch depends on.</summary>
/// <param name="Syntax">The test, or null for what is known without one.</param>
/// <param name="Inputs">
/// Parameters of the rule, static members, and the class itself for all its instance members.
/// Null if the outcome follows from the way here.
/// </param>
/// <param name="Comparison">The test itself, if it compares a parameter with a constant.</param>
/// <param name="IsLoop">Whether it asks for another round of a <c>for</c> or a <c>foreach</c>.</param>
internal sealed record Condition(SyntaxNode? Syntax, HashSet<ISymbol>? Inputs, Comparison? Comparison = null, bool IsLoop = false)
{
    /// <summary>Something unknown holds of these inputs.</summary>
    public static Condition On(IEnumerable<ISymbol> inputs) => new(null, new HashSet<ISymbol>(inputs, SymbolEqualityComparer.Default));

    /// <summary>Whether this can surely have the given outcome on a path where others had theirs.</summary>
    public bool CanBe(bool outcome, IEnumerable<(Condition Condition, bool Outcome)> earlier)
    {
        if (IsLoop)
        {
            // One round stands for any number, since none at all may be impossible.
            return outcome != earlier.Any(fact => ReferenceEquals(fact.Condition, this));
        }

        if (Inputs is null)
        {
            return false;
        }

        (Comparison? Test, bool Outcome)[] related = [.. earlier
            .Where(fact => fact.Condition.Inputs?.Overlaps(Inputs) == true)
            .Select(fact => (fact.Condition.Comparison, fact.Outcome))];
        if (Comparison is null || related.Any(fact => fact.Test is null))
        {
            return related is [];
        }

        (Comparison? Test, bool Outcome)[] all = [(Comparison, outcome), .. related];
        return all.SelectMany(fact => fact.Test!.TellingValues).Any(value => all.All(fact => fact.Test!.Holds(value) == fact.Outcome));
    }
}

/// <summary>A test of a whole number, an enum or a bool against a constant.</summary>
/// <param name="Type">The type of the tested value.</param>
/// <param name="Constant">The constant, as a number.</param>
/// <param name="Accepts">Whether the test holds, given the sign of the value less the constant.</param>
internal sealed record Comparison(ITypeSymbol Type, decimal Constant, Func<int, bool> Accepts)
{
    /// <summary>
    /// If some comparisons can hold together, they do for one of these values of one of them. An enum has only its names.
    /// </summary>
    public IEnumerable<decimal> TellingValues => Type switch
    {
        { TypeKind: TypeKind.Enum } =>
            Type.GetMembers().OfType<IFieldSymbol>().Select(name => Number(name.ConstantValue)).OfType<decimal>(),
        { SpecialType: SpecialType.System_Boolean } => [0, 1],
        { SpecialType: SpecialType.System_SByte or SpecialType.System_Int16 or SpecialType.System_Int32 or SpecialType.System_Int64 } =>
            [Constant - 1, Constant, Constant + 1],
        _ => [Math.Max(0, Constant - 1), Constant, Constant + 1],
    };

    public static decimal? Number(object? constant) => constant switch
    {
        char letter => letter,
        bool or sbyte or byte or short or ushort or int or uint or long or ulong =>
            Convert.ToDecimal(constant, System.Globalization.CultureInfo.InvariantCulture),
        _ => null,
    };

    public bool Holds(decimal value) => Accepts(value.CompareTo(Constant));
}
