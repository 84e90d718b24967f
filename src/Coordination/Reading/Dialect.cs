namespace JoinGen.Coordination.Reading;

/// <summary>An operator, and the highest priorities that its operands may have without brackets. A lower priority binds tighter.</summary>
internal sealed record Operator(int Priority, int LeftPriority, int RightPriority);

/// <summary>What differs between the languages' syntaxes: their operators, and whether a name may contain a hyphen.</summary>
internal sealed class Dialect
{
    public const int MaxPriority = 1200;

    /// <summary>Prolog's, with ReSpecT's <c>?</c> for links and <c>@</c> in the names of centres.</summary>
    public static readonly Dialect Prolog = new Dialect()
        .With(1200, "xfx", ":-")
        .With(1200, "fx", ":-")
        .With(1100, "xfy", ";")
        .With(1050, "xfy", "->")
        .With(1000, "xfy", ",")
        .With(900, "fy", "\\+")
        .With(700, "xfx", "=", "\\=", "==", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\=")
        .With(551, "xfx", "?")
        .With(550, "xfx", "@")
        .With(549, "xfy", ":")
        .With(500, "yfx", "+", "-").With(400, "yfx", "*", "/", "//", "mod", "rem").With(200, "fy", "-", "+");

    public Dictionary<string, Operator> Infix { get; } = [];

    public Dictionary<string, Operator> Prefix { get; } = [];

    public bool HasHyphenatedNames { get; init; }

    /// <summary>Whether it has <c>{a,b}</c>, <c>16'ff</c> and <c>0'a</c>.</summary>
    public bool HasBracesAndRadixNumbers { get; init; }

    /// <summary>Whether <c>F(X)</c> is short for <c>call(F, X)</c>.</summary>
    public bool CallsVariables { get; init; }

    public bool IsOperator(string name) => Infix.ContainsKey(name) || Prefix.ContainsKey(name);

    /// <summary>Adds operators of one of Prolog's types: <c>xfx</c>, <c>xfy</c>, <c>yfx</c>, <c>fx</c> or <c>fy</c>.</summary>
    public Dialect With(int priority, string type, params string[] names)
    {
        foreach (string name in names)
        {
            (type[0] == 'f' ? Prefix : Infix)[name] =
                new Operator(priority, type[0] == 'y' ? priority : priority - 1, type[type.Length - 1] == 'y' ? priority : priority - 1);
        }

        return this;
    }
}
