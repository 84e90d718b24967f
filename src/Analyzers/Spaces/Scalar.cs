using System.Globalization;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>A number, character, bool, string or enum value, and its C# type.</summary>
internal sealed class Scalar(object value, ITypeSymbol type) : IEquatable<Scalar>
{
    public ITypeSymbol Type => type;

    private object Value => value;

    /// <summary>False for NaN and for an enum value without a name, which nobody is expected to write a rule for.</summary>
    public bool IsOrdinary => value is not (double.NaN or float.NaN)
        && (type.TypeKind != TypeKind.Enum || type.GetMembers().OfType<IFieldSymbol>().Any(member => value.Equals(member.ConstantValue)));

    public bool IsNegative => value is < 0;

    public static bool IsScalar(ITypeSymbol type) =>
        TypeNames.IsNumeric(type)
            || type.TypeKind == TypeKind.Enum
            || type.SpecialType is SpecialType.System_Boolean or SpecialType.System_String;

    /// <summary>
    /// Values of a type, plainest first, among which is one from every stretch that the constants cut it into, and
    /// <paramref name="each"/> from those that have so many.
    /// </summary>
    public static IEnumerable<Scalar> Samples(ITypeSymbol type, IEnumerable<Scalar> constants, int each)
    {
        object[] cuts =
            [.. constants.Where(constant => SymbolEqualityComparer.Default.Equals(constant.Type, type)).Select(constant => constant.Value)];
        IEnumerable<int> steps = Enumerable.Range(1, each).SelectMany(step => new[] { step, -step }).Prepend(0);
        IEnumerable<object> samples = type.SpecialType switch
        {
            SpecialType.System_Boolean => [false, true],
            SpecialType.System_String => cuts.Concat(Enumerable.Range(0, cuts.Length + each + 1).Select(length => new string('a', length))),
            SpecialType.System_Double => Reals(cuts, steps, number => number, Next).Select(number => (object)number),
            SpecialType.System_Single => Reals(cuts, steps, number => (float)number, NextSingle).Select(number => (object)(float)number),
            _ => type
                .GetMembers()
                .OfType<IFieldSymbol>()
                .Where(_ => type.TypeKind == TypeKind.Enum)
                .Select(member => member.ConstantValue)
                .OfType<object>()
                .Concat(Exact(type, cuts, steps)),
        };
        return samples.Distinct().Select(sample => new Scalar(sample, type));
    }

    public bool Satisfies(string relation, Scalar other)
    {
        if (!SymbolEqualityComparer.Default.Equals(type, other.Type) || relation == "==" || value is double.NaN or float.NaN)
        {
            return relation == "==" && Equals(other);
        }

        int order = ((IComparable)value).CompareTo(other.Value);
        return relation switch
        {
            "<" => order < 0,
            "<=" => order <= 0,
            ">" => order > 0,
            _ => order >= 0,
        };
    }

    public bool Equals(Scalar? other) =>
        other is not null && value.Equals(other.Value) && SymbolEqualityComparer.Default.Equals(type, other.Type);

    public override bool Equals(object? obj) => Equals(obj as Scalar);

    public override int GetHashCode() => value.GetHashCode();

    /// <summary>As a constant in a pattern over a value declared with the given type.</summary>
    public string Show(ITypeSymbol declared)
    {
        if (type.TypeKind == TypeKind.Enum)
        {
            IFieldSymbol member = type.GetMembers().OfType<IFieldSymbol>().First(member => value.Equals(member.ConstantValue));
            return $"{type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}.{member.Name}";
        }

        return SymbolEqualityComparer.Default.Equals(declared.Unwrapped(), type) ? Literals.Of(value) : Literals.Of(value, type);
    }

    private static IEnumerable<object> Exact(ITypeSymbol type, object[] cuts, IEnumerable<int> steps)
    {
        decimal[] points = [.. cuts
            .Select(cut => cut is char letter ? letter : Convert.ToDecimal(cut, CultureInfo.InvariantCulture))
            .Prepend(type.SpecialType == SpecialType.System_Char ? 'a' : 0)];
        IEnumerable<decimal> sorted = points.OrderBy(point => point);
        (decimal least, decimal most) = Range((type as INamedTypeSymbol)?.EnumUnderlyingType?.SpecialType ?? type.SpecialType);
        IEnumerable<decimal> near = points.SelectMany(point =>
            steps.Where(step => step < 0 ? point >= least - step : point <= most - step).Select(step => point + step));
        IEnumerable<decimal> between = type.SpecialType != SpecialType.System_Decimal ? [] :
            sorted
                .Zip(sorted.Skip(1), (low, high) => steps.Where(step => step > 0).Select(step => low + (((high / 2) - (low / 2)) / step)))
                .SelectMany(gap => gap);

        return near
            .Concat(between)
            .Select(number => type.SpecialType == SpecialType.System_Char ? (char)number : Literals.Convert(number, type));
    }

    private static (decimal Least, decimal Most) Range(SpecialType type) => type switch
    {
        SpecialType.System_SByte => (sbyte.MinValue, sbyte.MaxValue),
        SpecialType.System_Byte => (0, byte.MaxValue),
        SpecialType.System_Int16 => (short.MinValue, short.MaxValue),
        SpecialType.System_UInt16 or SpecialType.System_Char => (0, ushort.MaxValue),
        SpecialType.System_Int32 or SpecialType.System_IntPtr => (int.MinValue, int.MaxValue),
        SpecialType.System_UInt32 or SpecialType.System_UIntPtr => (0, uint.MaxValue),
        SpecialType.System_Int64 => (long.MinValue, long.MaxValue),
        SpecialType.System_UInt64 => (0, ulong.MaxValue),
        _ => (decimal.MinValue, decimal.MaxValue),
    };

    private static IEnumerable<double> Reals(
        object[] cuts,
        IEnumerable<int> steps,
        Func<double, double> round,
        Func<double, int, double> next)
    {
        double[] points =
            [.. cuts.Select(cut => Convert.ToDouble(cut, CultureInfo.InvariantCulture)).Where(point => !double.IsNaN(point)).Prepend(0)];
        double[] sorted = [.. points.OrderBy(point => point)];
        return points.SelectMany(point => steps.Select(step => point + step))
            .Concat(sorted.Zip(sorted.Skip(1), (low, high) => (low / 2) + (high / 2)))
            .Concat(points.SelectMany(point => steps.Select(step => next(point, step))))
            .Append(double.NaN)
            .Select(round);
    }

    private static double Next(double number, int steps) =>
        number == 0 ? steps * double.Epsilon : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(number) + steps);

    private static double NextSingle(double number, int steps) =>
        number == 0
            ? steps * float.Epsilon
            : BitConverter.ToSingle(BitConverter.GetBytes(BitConverter.ToInt32(BitConverter.GetBytes((float)number), 0) + steps), 0);
}
