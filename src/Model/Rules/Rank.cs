namespace JoinGen.Model.Rules;

/// <summary>Rows 0 to 6 of the best match: all that can be told from a rule alone. The better rank sorts first.</summary>
internal sealed record Rank(
    int Priority,
    int Atoms,
    int Equalities,
    int Values,
    int OtherTests,
    int TypeTests,
    int ShapeTests) : IComparable<Rank>
{
    private static readonly string[] Reasons =
    [
        "a higher priority",
        "more atoms",
        "more equalities between atoms",
        "more values tested for equality",
        "more other tests",
        "more type tests",
        "more shape tests",
    ];

    public int[] Rows => [Priority, Atoms, Equalities, Values, OtherTests, TypeTests, ShapeTests];

    public static Rank Of(IReadOnlyList<Atom> atoms, IEnumerable<Variable> variables, bool hasGuard, int priority)
    {
        var tally = new Tally();
        int repeats = 0;
        for (int i = 0; i < atoms.Count; i++)
        {
            for (int argument = 0; argument < atoms[i].Arguments.Count; argument++)
            {
                tally.Add(atoms[i].Arguments[argument], $"{i}.{argument}");
            }

            repeats += atoms[i].AllPatterns.OfType<VariablePattern>().GroupBy(variable => variable.Name).Sum(uses => uses.Count() - 1);
        }

        int otherTests = tally.ValuesUnderOtherTests.Count + repeats + atoms.Count(atom => atom.Delay is not null) + (hasGuard ? 1 : 0);
        return new Rank(
            priority,
            atoms.Count,
            variables.Sum(variable => variable.Atoms.Count - 1),
            tally.Values,
            otherTests,
            tally.TypeTests,
            tally.ShapeTests);
    }

    public int CompareTo(Rank other) => FirstDifference(other) is int row ? other.Rows[row].CompareTo(Rows[row]) : 0;

    /// <summary>Says, as "more atoms", what this rank has over a worse one.</summary>
    public string AdvantageOver(Rank worse) => Reasons[FirstDifference(worse)!.Value];

    private int? FirstDifference(Rank other)
    {
        int[] mine = Rows;
        int[] theirs = other.Rows;
        for (int row = 0; row < mine.Length; row++)
        {
            if (mine[row] != theirs[row])
            {
                return row;
            }
        }

        return null;
    }

    private sealed class Tally
    {
        public int Values { get; private set; }

        public int TypeTests { get; private set; }

        public int ShapeTests { get; private set; }

        public HashSet<string> ValuesUnderOtherTests { get; } = [];

        public void Add(Pattern pattern, string value)
        {
            switch (pattern)
            {
                case ConstantPattern { Operator: "==" } or MemberPattern { Operator: "==" }:
                    Values++;
                    break;
                case NotPattern { Operand: ConstantPattern { Value: null } }:
                    ShapeTests++;
                    break;
                case ConstantPattern or MemberPattern or OrPattern or NotPattern:
                    ValuesUnderOtherTests.Add(value);
                    break;
                case TypePattern { Nearness: not Nearness.Declared }:
                    TypeTests++;
                    break;
                case AndPattern both:
                    Add(both.Left, value);
                    Add(both.Right, value);
                    break;
                case PartsPattern parts:
                    ShapeTests += parts.TestsShape ? 1 : 0;
                    foreach (Part part in parts.Parts)
                    {
                        Add(part.Pattern, $"{value}.{part.Name}");
                    }

                    break;
                case ListPattern list:
                    ShapeTests++;
                    for (int i = 0; i < list.Items.Count; i++)
                    {
                        Add(list.Items[i], $"{value}[{i}]");
                    }

                    break;
            }
        }
    }
}
