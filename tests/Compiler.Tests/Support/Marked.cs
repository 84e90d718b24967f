using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Support;

/// <summary>Source in which <c>[|</c> and <c>|]</c> surround what a diagnostic must underline.</summary>
internal static partial class Marked
{
    public static string InClass(string members, string head = "public partial class C") => $"{head}\n{{\n{members}\n}}";

    public static string Strip(string marked) => Marks().Replace(marked, "");

    /// <summary>The source with the places of the diagnostics marked, to compare with the expected marks.</summary>
    public static string Apply(string source, IEnumerable<Diagnostic> diagnostics) => diagnostics
        .Select(diagnostic => diagnostic.Location.SourceSpan)
        .OrderByDescending(span => span.Start)
        .Aggregate(source, (text, span) => text.Insert(span.End, "|]").Insert(span.Start, "[|"));

    [GeneratedRegex(@"\[\||\|\]")]
    private static partial Regex Marks();
}
