using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>A condition on the values of some messages. A test of a part always follows the tests that make the part exist.</summary>
internal abstract class Formula
{
    public static readonly Formula True = new AllOf([]);
    public static readonly Formula False = new Negation(True);

    public static Formula operator &(Formula left, Formula right) => All([left, right]);

    public static Formula operator !(Formula operand) => operand is Negation negation ? negation.Operand : new Negation(operand);

    public static Formula All(IEnumerable<Formula> parts)
    {
        Formula[] flat = [.. parts.SelectMany(part => part is AllOf all ? all.Parts : [part])];
        return flat.Length == 1 ? flat[0] : new AllOf(flat);
    }

    public static Formula Any(IEnumerable<Formula> parts) => !All(parts.Select(part => !part));
}

internal sealed class AllOf(Formula[] parts) : Formula
{
    public Formula[] Parts => parts;
}

internal sealed class Negation(Formula operand) : Formula
{
    public Formula Operand => operand;
}

/// <summary>A yes-or-no question about one value. The same question is always the same object.</summary>
internal abstract class Test(Value value) : Formula
{
    public Value Value => value;

    /// <summary>The answer that the solver is trying.</summary>
    public bool? Assumed { get; set; }
}

internal sealed class NullTest(Value value) : Test(value);

internal sealed class TypeTest(Value value, ITypeSymbol type) : Test(value)
{
    public ITypeSymbol Type => type;
}

internal sealed class ConstantTest(Value value, string relation, Scalar constant) : Test(value)
{
    public string Relation => relation;

    public Scalar Constant => constant;
}

/// <summary>
/// Two values of a shared variable. It is exact if they are primitives of one type, and so equal in every other test too.
/// </summary>
internal sealed class EqualityTest(Value value, Value other, bool isExact) : Test(value)
{
    public Value Other => other;

    public bool IsExact => isExact;
}

/// <summary>A test whose answer only the running program knows.</summary>
internal sealed class OpaqueTest(Value value) : Test(value);
