namespace JoinGen.Model.Rules;

/// <summary>One key of an <c>orderby</c>.</summary>
/// <param name="Expression">It is compiled as a guard is.</param>
/// <param name="Type">The type of its value.</param>
/// <param name="Atom">The position of the atom from whose message it is computed.</param>
/// <param name="IsDescending">Whether the greatest comes first.</param>
internal sealed record OrderKey(Guard Expression, TypeName Type, int Atom, bool IsDescending)
{
    public bool ComparesWithUserCode => !Type.HasPlainEquality;

    public bool RunsUserCode => Expression.RunsUserCode || ComparesWithUserCode;

    /// <summary>The variable, if the key is nothing more.</summary>
    public string? Variable => Expression.Variables is [var only] && Expression.Text.TrimStart('@') == only.Name ? only.Name : null;
}
