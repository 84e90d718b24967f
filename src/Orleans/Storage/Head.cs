using System.Globalization;
using System.Text.Json;

namespace JoinGen.Orleans.Storage;

/// <summary>What a head says besides its records.</summary>
/// <param name="Writer">A random name for whoever wrote it, which is also in the names of the segments that it writes next.</param>
/// <param name="Write">Counts that writer's heads. So no two heads have the same text.</param>
/// <param name="Segments">The segments that it builds on.</param>
internal readonly record struct Head(string Writer, long Write, SegmentRange Segments)
{
    public const int Version = 2;

    /// <summary>The writer of all that is in version 1.</summary>
    public const string Nameless = "";

    public static Head Parse(JsonElement root)
    {
        int version = root.GetProperty("version").GetInt32();
        if (version is not (1 or Version))
        {
            throw new NotSupportedException(
                $"The object is stored in version {version} of the format, and this build of JoinGen.Orleans reads "
                + $"up to version {Version}. "
                + "It is left as it is: update the package.");
        }

        string Name(string property) =>
            version == 1 ? Nameless : root.GetProperty(property).GetString() ?? throw new JsonException($"Its {property} is null.");
        long Number(string property) => root.GetProperty(property).GetInt64();
        var range = new SegmentRange(Number("swept"), Number("first"), Number("next"), Name("last"));
        return range.Swept >= 0 && range.Swept <= range.First && range.First <= range.Next
            ? new Head(Name("writer"), version == 1 ? 0 : Number("write"), range)
            : throw new JsonException("Its segment numbers are out of order.");
    }

    public string Print(string records) => string.Create(
        CultureInfo.InvariantCulture,
        $$"""{"version":{{Version}},"writer":"{{Writer}}","write":{{Write}},"swept":{{Segments.Swept}},"""
        + $$"""
          "first":{{Segments.First}},"next":{{Segments.Next}},"last":"{{Segments.LastWriter}}","records":{{records}}}
          """);
}

/// <summary>
/// Segments from <c>First</c> to just before <c>Next</c> count.
/// Those from <c>Swept</c> up to <c>First</c> are garbage that may still exist.
/// </summary>
internal readonly record struct SegmentRange(long Swept, long First, long Next, string LastWriter);
