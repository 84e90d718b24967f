namespace JoinGen.Model.Rules;

internal enum MemberKind
{
    Instance,
    Static,
    ConstructorParameter,

    /// <summary>A static field of any type. Its name is its code in full.</summary>
    Qualified,

    /// <summary>A variable of the atom whose <c>after</c> it gives.</summary>
    Variable,
}

/// <summary>
/// A value that is read while the program runs: mostly a field, property or primary constructor parameter of the join class.
/// </summary>
/// <param name="Name">The name that the reading starts from.</param>
/// <param name="Kind">What has that name.</param>
/// <param name="Type">The type of the value.</param>
/// <param name="RunsUserCode">Whether reading it can throw or call back.</param>
internal sealed record Member(string Name, MemberKind Kind, TypeName Type, bool RunsUserCode)
{
    /// <summary>What a chain reads further, as code such as <c>.Ttl</c>.</summary>
    public string Path { get; init; } = "";

    /// <summary>The type of what has the name, which for a chain is not that of the value.</summary>
    public TypeName RootType { get; init; } = Type;
}
