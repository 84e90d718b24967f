using JoinGen.Generator.Emitting;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>
/// Turns the patterns of an atom into C# conditions. It writes one small <c>is</c> after another and not one large pattern,
/// which could hold neither <c>this.member</c> nor a repeated variable, and would not compile if it were contradictory.
/// </summary>
internal sealed class PatternLowering(ClassPlan plan, AtomPlan atom)
{
    private int locals;
    private int alternatives;

    public Dictionary<string, Value> Variables { get; } = [];

    /// <summary>The terms of row 7.</summary>
    public List<string> Distances { get; } = [];

    public bool RunsUserCode { get; private set; }

    public bool DeclaresLocals => locals > 0;

    /// <summary>The conditions that must all hold, in order.</summary>
    public List<string> Lower(Pattern pattern, Value value)
    {
        List<string> tests = [];
        Lower(pattern, value, tests);
        return tests;
    }

    /// <summary>The pattern as C#, if it is so simple that it can stand inside another.</summary>
    private static string? Simple(Pattern pattern) => pattern switch
    {
        AnyPattern => "_",
        ConstantPattern { Operator: "==" } constant => constant.Code,
        ConstantPattern relation => $"{relation.Operator} {relation.Code}",
        NotPattern { Operand: ConstantPattern constant } => $"not {Simple(constant)}",
        _ => null,
    };

    /// <summary>Returns the value as it is known afterwards, which a type test narrows.</summary>
    private Value Lower(Pattern pattern, Value value, List<string> tests)
    {
        RunsUserCode |= pattern.RunsUserCode;
        switch (pattern)
        {
            case AnyPattern:
                return value;
            case VariablePattern variable:
                Bind(variable, value, tests);
                return value;
            case ConstantPattern or NotPattern { Operand: ConstantPattern }:
                tests.Add($"{value.Code} is {Simple(pattern)}");
                return value;
            case MemberPattern test:
                var member = new Value(plan.Read(test.Member), test.Member.Type, IsField: false);
                tests.Add(test.Operator == "=="
                    ? Calls.Equality(test.Type, value, member)
                    : $"{value.As(test.Type)} {test.Operator} {member.As(test.Type)}");
                return value;
            case TypePattern { Nearness: Nearness.Declared }:
                // Unlike 'is not null', this compiles for a struct too.
                tests.Add($"{value.Code} is {{ }}");
                return value;
            case TypePattern test:
                Value typed = Narrow(value, test.Type, tests);
                AddDistance(test, typed);
                return typed;
            case AndPattern both:
                Value left = Lower(both.Left, value, tests);
                TypeName seen = both.Narrowed ?? value.Type;
                return Lower(
                    both.Right,
                    left.Type.Identity == seen.Identity ? left : both.Narrowed is null ? value : Narrow(value, seen, tests),
                    tests);
            case OrPattern either:
                tests.Add($"({string.Join(" || ", Alternatives(either).Select(alternative => Alternative(alternative, value)))})");
                return value;
            case NotPattern negation:
                tests.Add($"!({Alternative(negation.Operand, value)})");
                return value;
            case PartsPattern parts:
                TakeApart(value, parts.Parts.Select(part => (part.Pattern, part.Type)), tests, items => Write(parts, items));
                return value;
            default:
                var list = (ListPattern)pattern;
                TakeApart(value, list.Items.Select((item, i) =>
                    (item, i == list.Slice ? SliceType(item, value) : list.ItemType)), tests, items =>
                    $"[{string.Join(", ", items.Select((item, i) => i != list.Slice ? item : item == "_" ? ".." : $".. {item}"))}]");
                return value;
        }
    }

    private static IEnumerable<Pattern> Alternatives(Pattern pattern)
    {
        var rights = new Stack<Pattern>();
        for (; pattern is OrPattern either; pattern = either.Left)
        {
            rights.Push(either.Right);
        }

        return rights.Prepend(pattern);
    }

    private static TypeName SliceType(Pattern slice, Value whole) => (slice as VariablePattern)?.Type ?? whole.Type;

    private static string Write(PartsPattern parts, string[] items)
    {
        if (parts.IsPositional)
        {
            // Without the braces, one item would be in plain parentheses.
            return items.Length == 1 ? $"({items[0]}) {{ }}" : $"({string.Join(", ", items)})";
        }

        IEnumerable<string> named = items.Select((item, i) => $"{Symbols.Escape(parts.Parts[i].Name)}: {item}");
        return items.Length == 0 ? "{ }" : $"{{ {string.Join(", ", named)} }}";
    }

    private void TakeApart(
        Value value,
        IEnumerable<(Pattern Pattern, TypeName Type)> parts,
        List<string> tests,
        Func<string[], string> write)
    {
        (Pattern Pattern, Value? Local)[] items =
            [.. parts.Select(part => (part.Pattern, Simple(part.Pattern) is null ? NewLocal(part.Type) : null))];
        tests.Add(
            $"{value.Code} is {write([.. items.Select(item => item.Local is null ? Simple(item.Pattern)! : $"var {item.Local.Code}")])}");
        foreach ((Pattern pattern, Value? local) in items.Where(item => item.Local is not null))
        {
            Lower(pattern, local!, tests);
        }
    }

    private string Alternative(Pattern pattern, Value value)
    {
        alternatives++;
        List<string> tests = Lower(pattern, value);
        alternatives--;
        return tests.Count == 0 ? "true" : string.Join(" && ", tests);
    }

    private Value Narrow(Value value, TypeName type, List<string> tests)
    {
        Value local = NewLocal(type);
        tests.Add($"{value.Code} is {type.Identity} {local.Code}");
        return local;
    }

    private void Bind(VariablePattern variable, Value value, List<string> tests)
    {
        if (Variables.TryGetValue(variable.Name, out Value? first))
        {
            TypeName type = atom.Rule.Model.VariableNamed(variable.Name).Type;
            RunsUserCode |= !type.HasPlainEquality;
            tests.Add(Calls.Equality(type, first, value));
        }
        else
        {
            Variables[variable.Name] = value;
        }
    }

    private void AddDistance(TypePattern test, Value value)
    {
        if (alternatives > 0 || test.Nearness == Nearness.Exact)
        {
            return;
        }

        if (test.Nearness == Nearness.Class)
        {
            Distances.Add($"{plan.Runtime}TypeDistance.To<{test.Type.Identity}>({value.Code})");
            return;
        }

        // An interface is as much farther as the longest chain of rivals' interfaces that extend it and that the value has.
        // In a net the rivals are not known yet, and the runtime compares them.
        TypePattern[] rivals =
        [
            .. plan.Rules
                .Where(rule => rule.Rank == atom.Rule.Rank && !atom.Channel.IsInNet)
                .SelectMany(rule => rule.Model.Atoms)
                .SelectMany(other => other.AllPatterns)
                .OfType<TypePattern>()
                .Where(other => other.Extends.Contains(test.Type.Identity)).Distinct().OrderBy(other => other.Extends.Count),
        ];
        Dictionary<TypePattern, int> steps = [];
        foreach (TypePattern rival in rivals)
        {
            steps[rival] = 1
                + steps.Where(known => rival.Extends.Contains(known.Key.Type.Identity)).Select(known => known.Value).DefaultIfEmpty().Max();
        }

        string chain = string.Concat(
            rivals.OrderByDescending(rival => steps[rival]).Select(rival => $"{value.Code} is {rival.Type.Identity} ? {steps[rival]} : "));
        Distances.Add($"{plan.Runtime}TypeDistance.ToInterface{(rivals.Length == 0 ? "" : $" + ({chain}0)")}");
    }

    // Generated names start with a letter, and no name of the user's is in scope where these are.
    private Value NewLocal(TypeName type) => new($"_{++locals}", type, IsField: false);
}
