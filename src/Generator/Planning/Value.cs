using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>A piece of C# and its type: the name of a message's field, or else a whole expression.</summary>
internal sealed record Value(string Code, TypeName Type, bool IsField)
{
    public Value In(string message) => IsField ? new Value($"{message}.{Code}", Type, IsField: false) : this;

    public string As(TypeName type) => type.Identity == Type.Identity ? Code : $"(({type.Code}){Code})";
}
