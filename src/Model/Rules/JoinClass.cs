namespace JoinGen.Model.Rules;

/// <summary>All that the generator needs to know of one class. It holds no symbol, and is equal by value.</summary>
/// <param name="Shell">Where the class is declared.</param>
/// <param name="Channels">In the order of declaration.</param>
/// <param name="Rules">Best rank first, then in the order of declaration.</param>
/// <param name="Options">The <c>JoinOptions</c> member, if any.</param>
/// <param name="JoinBase">The nearest base class that is a join class, if any.</param>
/// <param name="Imports">Classes whose extension methods the patterns deconstruct with.</param>
/// <param name="IsValid">False if the class has errors, and so gets throwing bodies.</param>
internal sealed record JoinClass(
    ClassShell Shell,
    EquatableArray<Channel> Channels,
    EquatableArray<Rule> Rules,
    Member? Options,
    string? JoinBase,
    EquatableArray<string> Imports,
    bool IsValid)
{
    /// <summary>Null unless the class is marked <c>[Durable]</c>, and can be.</summary>
    public Durability? Durability { get; init; }
}

/// <summary>What it takes to write another part of a class.</summary>
/// <param name="Namespace">Null for the global namespace.</param>
/// <param name="Declarations">Such as <c>partial class Box&lt;T&gt;</c>, outermost first.</param>
/// <param name="Code">The class's fully qualified name.</param>
/// <param name="Name">The class's name in messages.</param>
/// <param name="FileName">Unique in the compilation, whatever the case of its letters.</param>
/// <param name="IsSealed">Whether no class can derive from it.</param>
/// <param name="TakenNames">The names in scope that generated ones could clash with.</param>
/// <param name="HidesRuntime">Whether a name of the runtime means something else here, and so must be written in full.</param>
internal sealed record ClassShell(
    string? Namespace,
    EquatableArray<string> Declarations,
    string Code,
    string Name,
    string FileName,
    bool IsSealed,
    EquatableArray<string> TakenNames,
    bool HidesRuntime);
