namespace JoinGen.Model.Rules;

/// <summary>A C# pattern over one value, with its names and types resolved.</summary>
internal abstract record Pattern
{
    /// <summary>Whether this node, apart from its children, can run a getter, <c>Deconstruct</c> or <c>Equals</c> of the user's.</summary>
    public virtual bool RunsUserCode => false;

    protected virtual IEnumerable<Pattern> Children => [];

    public IEnumerable<Pattern> SelfAndParts()
    {
        var pending = new Stack<Pattern>([this]);
        while (pending.Count > 0)
        {
            Pattern pattern = pending.Pop();
            yield return pattern;
            foreach (Pattern child in pattern.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }
}

/// <summary><c>_</c>.</summary>
internal sealed record AnyPattern : Pattern
{
    public static readonly AnyPattern Instance = new();
}

internal sealed record VariablePattern(string Name, TypeName Type) : Pattern;

/// <summary>A constant, or a relational pattern. The operator is <c>==</c> for a constant; the type is null for <c>null</c>.</summary>
internal sealed record ConstantPattern(string Operator, string Code, object? Value, TypeName? Type) : Pattern;

/// <summary><c>this.member</c>, alone or after a relational operator, compared as values of the given type.</summary>
internal sealed record MemberPattern(string Operator, Member Member, TypeName Type) : Pattern
{
    public override bool RunsUserCode => Member.RunsUserCode || !Type.HasPlainEquality;
}

/// <summary>How the distance from a value's own type to a tested one is found.</summary>
internal enum Nearness
{
    /// <summary>The value is declared with this very type: the pattern only excludes null, and counts nothing.</summary>
    Declared,

    /// <summary>A sealed type: the distance is 0.</summary>
    Exact,
    Class,
    Interface,
}

/// <summary>A type test. <c>Extends</c> has the identities of the interfaces that an interface extends.</summary>
internal sealed record TypePattern(TypeName Type, Nearness Nearness, EquatableArray<string> Extends) : Pattern;

/// <summary><c>and</c>. <c>Narrowed</c> is the type that the right side sees, if the left one changes it.</summary>
internal sealed record AndPattern(Pattern Left, Pattern Right, TypeName? Narrowed) : Pattern
{
    protected override IEnumerable<Pattern> Children => [Left, Right];
}

internal sealed record OrPattern(Pattern Left, Pattern Right) : Pattern
{
    protected override IEnumerable<Pattern> Children => [Left, Right];
}

internal sealed record NotPattern(Pattern Operand) : Pattern
{
    protected override IEnumerable<Pattern> Children => [Operand];
}

/// <summary>A property or positional pattern, on a value that is not null.</summary>
/// <param name="Parts">A positional part that is the same as a property has that property's name.</param>
/// <param name="IsPositional">Whether it is written in parentheses.</param>
/// <param name="TestsShape">True for <c>{ }</c>, and for a tuple pattern on a value that need not be a tuple.</param>
/// <param name="CallsUser">Whether taking the value apart runs user code.</param>
internal sealed record PartsPattern(EquatableArray<Part> Parts, bool IsPositional, bool TestsShape, bool CallsUser) : Pattern
{
    public override bool RunsUserCode => CallsUser;

    protected override IEnumerable<Pattern> Children => Parts.Select(part => part.Pattern);
}

/// <summary>
/// A property, field or position. <c>Owner</c> is the type that first declares it, which tells apart members of one name.
/// </summary>
internal sealed record Part(string Name, string Owner, TypeName Type, Pattern Pattern);

/// <summary>A list pattern. <c>Slice</c> is the index of the item that is <c>..</c>, if any.</summary>
internal sealed record ListPattern(
    EquatableArray<Pattern> Items,
    int? Slice,
    (string Name, string Owner) Length,
    TypeName ItemType,
    bool CallsUser) : Pattern
{
    public override bool RunsUserCode => CallsUser;

    protected override IEnumerable<Pattern> Children => Items;
}
