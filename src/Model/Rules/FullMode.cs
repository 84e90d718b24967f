namespace JoinGen.Model.Rules;

/// <summary>What a call does at its channel's limit. The numbers are those of <c>JoinFullMode</c>.</summary>
internal enum FullMode
{
    Throw,
    Wait,
    DropOldest,
    DropWrite,
}
