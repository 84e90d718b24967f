namespace JoinGen.Model.Rules;

/// <summary>A type, by name.</summary>
/// <param name="Code">Fully qualified, with its annotations.</param>
/// <param name="Identity">Fully qualified, as the run time sees it: the same for the same type, and valid after <c>is</c>.</param>
/// <param name="Display">As a user would write it.</param>
/// <param name="HasPlainEquality">Whether hashing and comparing it runs no user code.</param>
/// <param name="IsPrimitive">A number, bool, char, string or enum, nullable or not: its operators run no user code.</param>
internal sealed record TypeName(string Code, string Identity, string Display, bool HasPlainEquality, bool IsPrimitive)
{
    /// <summary>Whether it has an <c>==</c> that runs no user code, agrees with <c>Equals</c>, and gives one answer for ever.</summary>
    public bool IsValue { get; init; }
}
