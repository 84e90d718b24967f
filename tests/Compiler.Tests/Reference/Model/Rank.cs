namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Rows 0 to 6 of the best-match table, which depend on the rule alone.</summary>
internal sealed class Rank
{
    private readonly Rule rule;
    private readonly List<(string Name, int Atom)> variables = [];
    private readonly HashSet<string> valuesUnderOtherTests = [];
    private readonly List<Type> testedTypes = [];
    private int constants;
    private int shapeTests;

    public Rank(Rule rule)
    {
        this.rule = rule;
        foreach ((int a, Atom atom) in rule.Atoms.Index())
        {
            foreach ((int i, Pattern argument) in atom.Arguments.Index())
            {
                Count(argument, atom.Channel.Parameters[i], a, $"{a}.{i}");
            }
        }

        int oncePerAtom = variables.Distinct().Count();
        int equalities = oncePerAtom - variables.DistinctBy(variable => variable.Name).Count();
        int otherTests = valuesUnderOtherTests.Count + (variables.Count - oncePerAtom) + rule.Atoms.Count(atom => atom.Delay is not null) + (rule.Guard is null ? 0 : 1);
        Rows = [rule.Priority, rule.Atoms.Length, equalities, constants, otherTests, testedTypes.Count, shapeTests];
    }

    /// <summary>The count for each row. More is better.</summary>
    public int[] Rows { get; }

    public IReadOnlyList<Type> TestedTypes => testedTypes;

    public IEnumerable<string> SharedVariables =>
        variables.Distinct().CountBy(variable => variable.Name).Where(atoms => atoms.Value > 1).Select(atoms => atoms.Key);

    /// <summary>The type that a pattern itself tests for, where that is narrower than the declared one.</summary>
    public static Type? TypeTest(Rule rule, Pattern pattern, Type declared)
    {
        Type? type = pattern switch
        {
            Pattern.Recursive recursive => recursive.Type,
            Pattern.Variable variable => rule.Parameters.SingleOrDefault(parameter => parameter.Name == variable.Name)?.Type,
            _ => null,
        };
        return type is null || type == declared || (pattern is Pattern.Variable && type.IsAssignableFrom(declared)) ? null : type;
    }

    private void Count(Pattern pattern, Type declared, int atom, string path)
    {
        if (TypeTest(rule, pattern, declared) is Type tested)
        {
            testedTypes.Add(tested);
        }

        if (pattern.BoundName is string name)
        {
            variables.Add((name, atom));
        }

        switch (pattern)
        {
            case Pattern.Constant or Pattern.EqualTo:
                constants++;
                break;
            case Pattern.Not(Pattern.Constant(null)) or Pattern.Recursive { Type: null, Parts: [] }:
                shapeTests++;
                break;
            case Pattern.Relational or Pattern.Or or Pattern.Not:
                valuesUnderOtherTests.Add(path);
                break;
            case Pattern.And and:
                Count(and.Left, declared, atom, path);
                Count(and.Right, declared, atom, path);
                break;
            case Pattern.Recursive recursive:
                foreach (Part part in recursive.Parts)
                {
                    Count(part.Pattern, part.TypeIn(recursive.Type ?? declared), atom, $"{path}.{part.Name}");
                }

                break;
            case Pattern.List list:
                shapeTests++;
                foreach ((int i, Pattern item) in list.Head.Concat(list.Tail ?? []).Index())
                {
                    Count(item, declared.GetElementType()!, atom, $"{path}[{i}]");
                }

                break;
        }
    }
}
