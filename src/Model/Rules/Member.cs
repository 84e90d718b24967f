namespace JoinGen.Model;

internal enum MemberKind
{
    Instance,
    Static,
    ConstructorParameter,
}

/// <summary>A field, property or primary constructor parameter of the join class.</summary>
internal sealed record Member(string Name, MemberKind Kind, TypeName Type, bool RunsUserCode);
