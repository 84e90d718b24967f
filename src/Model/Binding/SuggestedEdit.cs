using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>One change that mends what a diagnostic reports, in the diagnostic's file. It travels in the diagnostic's properties.</summary>
internal sealed record SuggestedEdit(string Title, TextChange Change)
{
    private const string TitleKey = "Edit.Title";
    private const string StartKey = "Edit.Start";
    private const string LengthKey = "Edit.Length";
    private const string TextKey = "Edit.Text";

    public static SuggestedEdit? In(ImmutableDictionary<string, string?> properties)
    {
        if (!properties.TryGetValue(TitleKey, out string? title))
        {
            return null;
        }

        var span = new TextSpan(
            int.Parse(properties[StartKey], CultureInfo.InvariantCulture),
            int.Parse(properties[LengthKey], CultureInfo.InvariantCulture));
        return new SuggestedEdit(title!, new TextChange(span, properties[TextKey]!));
    }

    public ImmutableDictionary<string, string?> AddTo(ImmutableDictionary<string, string?> properties) => properties
        .Add(TitleKey, Title)
        .Add(StartKey, Change.Span.Start.ToString(CultureInfo.InvariantCulture))
        .Add(LengthKey, Change.Span.Length.ToString(CultureInfo.InvariantCulture))
        .Add(TextKey, Change.NewText);
}
