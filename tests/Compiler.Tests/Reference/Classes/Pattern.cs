using System.Reflection;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>A C# pattern, as data.</summary>
internal abstract record Pattern
{
    /// <summary>The variable that this pattern itself, and none inside it, binds.</summary>
    public string? BoundName => (this as Variable)?.Name ?? (this as Recursive)?.Name;

    /// <summary>Whether this pattern or one inside it binds a variable. C# allows none under <c>or</c> and <c>not</c>.</summary>
    public bool Binds(string name) => BoundName == name || this switch
    {
        And and => and.Left.Binds(name) || and.Right.Binds(name),
        Recursive recursive => recursive.Parts.Any(part => part.Pattern.Binds(name)),
        List list => list.Head.Concat(list.Tail ?? []).Any(item => item.Binds(name)),
        _ => false,
    };

    public sealed record Discard : Pattern;

    public sealed record Variable(string Name) : Pattern;

    public sealed record Constant(object? Value) : Pattern;

    public sealed record EqualTo(Member Member) : Pattern;

    public sealed record Relational(string Operator, int Bound) : Pattern;

    public sealed record Not(Pattern Operand) : Pattern;

    public sealed record Or(Pattern Left, Pattern Right) : Pattern;

    public sealed record And(Pattern Left, Pattern Right) : Pattern;

    /// <summary>A type, declaration, property or positional pattern. With neither type nor parts it is <c>{ }</c>.</summary>
    public sealed record Recursive(Type? Type, Part[] Parts, string? Name = null, bool IsPositional = false) : Pattern;

    /// <summary>A list pattern over an array. A <paramref name="Tail"/>, even an empty one, follows a <c>..</c>.</summary>
    public sealed record List(Pattern[] Head, Pattern[]? Tail = null) : Pattern;
}

/// <summary>A pattern for one property or field of a value.</summary>
internal sealed record Part(string Name, Pattern Pattern)
{
    public Type TypeIn(Type owner) => owner.GetProperty(Name)?.PropertyType ?? owner.GetField(Name)!.FieldType;

    public object? ValueIn(object owner) =>
        owner.GetType().GetProperty(Name) is PropertyInfo property ? property.GetValue(owner) : owner.GetType().GetField(Name)!.GetValue(owner);
}

/// <summary>A readonly member that every printed class has, for <c>this.member</c>.</summary>
internal sealed record Member(string Name, object Value)
{
    public static readonly Member Level = new("Level", 1);

    public static readonly Member Region = new("Region", "a");

    public static readonly Member Batch = new("Batch", 2);

    public static readonly Member Patience = new("Patience", TimeSpan.FromSeconds(2));

    public static readonly Member NoWait = new("NoWait", TimeSpan.Zero);

    public static readonly Member ChainedLevel = new("Settings.Level", 1);

    public static readonly Member ChainedBatch = new("Settings.Inner.Batch", 2);

    public static readonly Member ChainedPatience = new("Settings.Inner.Patience", TimeSpan.FromSeconds(3));

    public static readonly Member Grace = new("Grace", TimeSpan.FromSeconds(1)) { IsStatic = true };

    public bool IsStatic { get; init; }

    public string Text => IsStatic ? Name : $"this.{Name}";
}
