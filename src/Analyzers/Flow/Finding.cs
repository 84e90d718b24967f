using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>Makes diagnostics that remember which channel, reply or member they are about.</summary>
internal static class Finding
{
    private const string Subject = "Subject";

    public static Diagnostic Of(
        DiagnosticDescriptor descriptor,
        Location location,
        string subject,
        string message,
        params IEnumerable<Location> related) =>
        Diagnostic.Create(descriptor, location, related, ImmutableDictionary<string, string?>.Empty.Add(Subject, subject), message);

    public static string? SubjectOf(Diagnostic diagnostic) => diagnostic.Properties[Subject];

    /// <summary>As in "'A', 'B' and 'C'".</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] quoted = [.. names.Distinct().Select(name => $"'{name}'")];
        return quoted is [var only] ? only : $"{string.Join(", ", quoted.Take(quoted.Length - 1))} and {quoted[^1]}";
    }
}
