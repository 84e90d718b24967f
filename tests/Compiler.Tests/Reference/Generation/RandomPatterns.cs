using static JoinGen.Compiler.Tests.Reference.Pattern;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Makes the patterns of one rule, none of which C# finds impossible or redundant, and keeps track of their variables.</summary>
internal sealed class RandomPatterns(Dice dice, Member level)
{
    public static readonly Type[] Shapes = [typeof(Shape), typeof(Round), typeof(Circle), typeof(Wheel), typeof(Box), typeof(Barrel)];

    private static readonly Type[] Interfaces = [typeof(IRolls), typeof(ISpins), typeof(IStacks)];
    private static readonly Constant Null = new(Value: null);

    private readonly List<Parameter> variables = [];
    private readonly List<string> uses = [];

    public IReadOnlyList<Parameter> Variables => variables;

    /// <summary>The atom that the next patterns are for, which decides what a new variable may be.</summary>
    public Atom? Atom { get; set; }

    private bool MayDeclare => Atom?.Kind != AtomKind.Absence;

    public int UsesOf(Parameter variable) => uses.Count(name => name == variable.Name);

    public string Use(Parameter variable)
    {
        if (!variables.Contains(variable))
        {
            variables.Add(variable);
        }

        uses.Add(variable.Name);
        return variable.Name;
    }

    public Pattern Fresh(Type type) => Named(Declare(type));

    public Pattern Any(Type type) => dice.Between(1, 10) switch
    {
        <= 2 => new Discard(),
        <= 6 => Named(NameFor(type)),
        _ => Test(type),
    };

    /// <summary>A test of the value's type, written as a pattern or as a narrower parameter.</summary>
    public Pattern TypeTest(Type declared)
    {
        Type type = Subtype(declared);
        return dice.Between(1, 6) switch
        {
            1 when type != declared && declared.IsAssignableFrom(type) => Named(Declare(type, acceptsNull: false)),
            2 => new Recursive(type, [], NameFor(type)),
            3 when Shapes.Contains(type) => new Recursive(type, [new(nameof(Shape.Size), Any(typeof(int)))], IsPositional: dice.Percent(50)),
            _ => new Recursive(type, []),
        };
    }

    private static Pattern Named(string? name) => name is null ? new Discard() : new Variable(name);

    private static Pattern Named(Pattern test, string? name) => name is null ? test : new And(test, new Variable(name));

    private string? Declare(Type type, bool acceptsNull = true) => MayDeclare
        ? Use(new($"v{variables.Count}", type, acceptsNull, Collects: Atom is { IsGroup: true } && (!Atom.IsRequired || type == RandomCalls.Id || dice.Percent(60))))
        : null;

    // Arrays are equal only by reference, so a join on one would never fire.
    private string? NameFor(Type type) =>
        type != typeof(int[]) && variables.Where(variable => variable.Type == type && variable is { AcceptsNull: true, Collects: false }).ToArray() is [_, ..] known
            && dice.Percent(MayDeclare ? 55 : 100)
            ? Use(dice.Pick(known))
            : Declare(type);

    private Type Subtype(Type declared) =>
        declared == typeof(int?) ? typeof(int)
        : declared == typeof(object) && dice.Percent(30) ? dice.Pick(typeof(int), typeof(string))
        : dice.Percent(40) ? dice.Pick(Interfaces)
        : dice.Pick([.. Shapes.Where(declared.IsAssignableFrom)]);

    private Pattern Test(Type type) =>
        type == typeof(int) ? (dice.Percent(20) ? Named(Number(), NameFor(type)) : Number())
        : type == typeof(TimeSpan) ? new EqualTo(Member.NoWait)
        : type == typeof(bool) ? new Constant(dice.Percent(50))
        : type == typeof((int, string)) ? new Recursive(null, [new("Item1", Any(typeof(int))), new("Item2", Any(typeof(string)))], IsPositional: true)
        : dice.Percent(25) ? NullTest(type)
        : type == typeof(string) ? Text()
        : type == typeof(int?) ? (dice.Percent(50) ? Number() : TypeTest(type))
        : type == typeof(int[]) ? new List(dice.Several(0, 2, _ => Any(typeof(int))), dice.Percent(70) ? dice.Several(0, 1, _ => Any(typeof(int))) : null)
        : type == typeof(Key) ? KeyParts()
        : Hierarchy(type);

    private Pattern NullTest(Type type) => dice.Between(1, 5) switch
    {
        1 => Null,
        2 => new Not(Null),
        3 => Named(new Not(Null), NameFor(type)),
        4 when !type.IsValueType => new Recursive(null, [], NameFor(type)),
        _ => new Recursive(null, []),
    };

    private Pattern Number() => dice.Between(1, 10) switch
    {
        <= 3 => new Constant(dice.Between(0, 2)),
        4 => new EqualTo(level),
        5 => new Relational(dice.Pick(">", "<="), dice.Between(0, 1)),
        6 => new Relational(dice.Pick("<", ">="), dice.Between(1, 2)),
        7 => new And(new Relational(">", 0), new Relational("<", 9)),
        8 => new Or(new Constant(0), dice.Pick<Pattern>(new Constant(1), new Relational(">", 1), new EqualTo(Member.Level))),
        9 => new Not(new Constant(dice.Between(0, 2))),
        _ => new Not(dice.Pick<Pattern>(new EqualTo(Member.Level), new Or(new Constant(1), new Constant(3)))),
    };

    private Pattern Text() => dice.Pick<Pattern>(
        new Constant("a"), new Constant("b"), new EqualTo(Member.Region), new Not(new Constant("a")), new Or(Null, new Constant("b")));

    private Recursive KeyParts()
    {
        Part X() => new(nameof(Key.X), Any(typeof(int)));
        Part Y() => new(nameof(Key.Y), Any(typeof(string)));
        Type? type = dice.Percent(30) ? typeof(Key) : null;
        return dice.Between(1, 3) switch
        {
            1 => new(type, [X()]),
            2 => new(type, [Y()], dice.Percent(30) ? NameFor(typeof(Key)) : null),
            _ => new(type, [X(), Y()], IsPositional: dice.Percent(60)),
        };
    }

    private Pattern Hierarchy(Type declared) => dice.Between(1, 10) switch
    {
        1 => new Or(new Recursive(typeof(Circle), []), new Recursive(typeof(Barrel), [])),
        2 => new Not(new Recursive(dice.Pick(typeof(Circle), typeof(IStacks)), [])),
        3 => new And(new Recursive(typeof(Round), []), new Not(new Recursive(typeof(Wheel), []))),
        4 when declared == typeof(Shape) => new Recursive(null, [new(nameof(Shape.Size), Any(typeof(int)))]),
        4 when declared == typeof(object) => new Constant(dice.Pick<object>(1, "a")),
        _ => TypeTest(declared),
    };
}
