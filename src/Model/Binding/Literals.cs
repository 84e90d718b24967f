using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Model.Binding;

/// <summary>Converts constants, and writes them as C# in any culture.</summary>
internal static class Literals
{
    public static string Of(object? value) => value switch
    {
        null => "null",
        double number when double.IsNaN(number) || double.IsInfinity(number) => $"double.{NameOfSpecial(number)}",
        float number when float.IsNaN(number) || float.IsInfinity(number) => $"float.{NameOfSpecial(number)}",
        double number => number.ToString("R", CultureInfo.InvariantCulture) + "d",
        float number => number.ToString("R", CultureInfo.InvariantCulture) + "f",
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!,
    };

    /// <summary>A constant expression that has exactly the given type.</summary>
    public static string Of(object value, ITypeSymbol type)
    {
        if (type.TypeKind == TypeKind.Enum
            && type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => value.Equals(field.ConstantValue)) is { } named)
        {
            return Of(named);
        }

        return type.SpecialType switch
        {
            SpecialType.System_Int64 => Of(value) + "L",
            SpecialType.System_UInt32 => Of(value) + "U",
            SpecialType.System_UInt64 => Of(value) + "UL",
            SpecialType.System_Int32 or SpecialType.System_Boolean or SpecialType.System_Char
                or (>= SpecialType.System_Decimal and <= SpecialType.System_String) => Of(value),
            _ => $"({type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)})({Of(value)})",
        };
    }

    public static string Of(IFieldSymbol constant) =>
        $"{constant.ContainingType.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)}.{Symbols.Escape(constant.Name)}";

    /// <summary>A constant as a value of a numeric or enum type that it converts to implicitly.</summary>
    public static object Convert(object value, ITypeSymbol type)
    {
        SpecialType target = (type as INamedTypeSymbol)?.EnumUnderlyingType?.SpecialType ?? type.SpecialType;
        TypeCode code = target switch
        {
            SpecialType.System_IntPtr => TypeCode.Int32,
            SpecialType.System_UIntPtr => TypeCode.UInt32,
            _ => (TypeCode)Enum.Parse(typeof(TypeCode), target.ToString().Substring("System_".Length)),
        };
        return System.Convert.ChangeType(value is char letter ? (int)letter : value, code, CultureInfo.InvariantCulture);
    }

    /// <summary>Whether no value of its type is on that side of the constant, which C# would refuse to compile.</summary>
    public static bool IsBeyondRange(string relation, object value) => (relation, value) switch
    {
        ("<", char.MinValue or sbyte.MinValue or byte.MinValue or short.MinValue or ushort.MinValue or int.MinValue
            or uint.MinValue or long.MinValue or ulong.MinValue) => true,
        (">", char.MaxValue or sbyte.MaxValue or byte.MaxValue or short.MaxValue or ushort.MaxValue or int.MaxValue
            or uint.MaxValue or long.MaxValue or ulong.MaxValue) => true,
        ("<", decimal.MinValue or double.NegativeInfinity or float.NegativeInfinity)
            or (">", decimal.MaxValue or double.PositiveInfinity or float.PositiveInfinity) => true,
        (not "==", double.NaN or float.NaN) => true,
        _ => false,
    };

    private static string NameOfSpecial(double number) =>
        double.IsNaN(number) ? "NaN" : number > 0 ? "PositiveInfinity" : "NegativeInfinity";
}
