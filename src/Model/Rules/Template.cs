namespace JoinGen.Model.Rules;

/// <summary>
/// A C# expression that calls nothing and cannot throw, and so may be evaluated anywhere. Its holes are a rule's variables.
/// </summary>
internal sealed record Template(EquatableArray<TemplatePart> Parts)
{
    public static Template Hole(Parameter variable) => new([new TemplatePart("", variable)]);

    /// <summary>Joins strings and other templates.</summary>
    public static Template Of(params IEnumerable<object> pieces) =>
        new([.. pieces.SelectMany(piece => piece is Template inner ? inner.Parts : [new TemplatePart((string)piece, null)])]);

    public string Fill(Func<Parameter, string> read) =>
        string.Concat(Parts.Select(part => part.Hole is null ? part.Code : read(part.Hole)));
}

internal sealed record TemplatePart(string Code, Parameter? Hole);
