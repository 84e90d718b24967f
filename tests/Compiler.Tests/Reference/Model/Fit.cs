using System.Collections.Immutable;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>What a rule's patterns have learnt from the values tried so far. Null stands for a failure to fit.</summary>
internal sealed record Fit(Rule Rule, ImmutableDictionary<string, object?> Variables, ImmutableList<(Type Actual, Type Tested)> TypeTests)
{
    public Fit(Rule rule)
        : this(rule, [], [])
    {
    }

    public bool PassesGuard => Rule.Guard?.Evaluate(Variables) is null or true;

    public Fit? With(Atom atom, Message message) =>
        atom.Channel == message.Channel ? WithAll(atom.Arguments.Zip(message.Arguments, atom.Channel.Parameters)) : null;

    /// <summary>The key that a claim asks for.</summary>
    public Place PlaceOf(Atom claim) => new(claim.Channel, !claim.Channel.IsKeyed ? null : claim.Arguments[0] switch
    {
        Pattern.Constant constant => constant.Value,
        Pattern.EqualTo equal => equal.Member.Value,
        var variable => Variables[variable.BoundName!],
    });

    private Fit? WithAll(IEnumerable<(Pattern Pattern, object? Value, Type Declared)> items) =>
        items.Aggregate((Fit?)this, (fit, item) => fit?.With(item.Pattern, item.Value, item.Declared));

    private Fit? With(Pattern pattern, object? value, Type declared)
    {
        Fit? fit = this;
        if (Rank.TypeTest(Rule, pattern, declared) is Type tested)
        {
            fit = tested.IsInstanceOfType(value) ? this with { TypeTests = TypeTests.Add((value.GetType(), tested)) } : null;
        }

        return (pattern.BoundName is string name ? fit?.Bind(name, value) : fit)?.Test(pattern, value, declared);
    }

    private Fit? Bind(string name, object? value) =>
        Variables.TryGetValue(name, out object? bound) ? If(Equals(bound, value)) : this with { Variables = Variables.Add(name, value) };

    private Fit? Test(Pattern pattern, object? value, Type declared) => pattern switch
    {
        Pattern.Discard or Pattern.Variable => this,
        Pattern.Constant constant => If(Equals(constant.Value, value)),
        Pattern.EqualTo equal => If(Equals(equal.Member.Value, value)),
        Pattern.Relational relation => If(value is int number && Expression.Apply(relation.Operator, number, relation.Bound) is true),
        Pattern.Not not => If(With(not.Operand, value, declared) is null),
        Pattern.Or or => If((With(or.Left, value, declared) ?? With(or.Right, value, declared)) is not null),
        Pattern.And and => With(and.Left, value, declared)?.With(and.Right, value, declared),
        Pattern.Recursive or Pattern.List when value is null => null,
        Pattern.Recursive recursive => WithAll(recursive.Parts.Select(part => (part.Pattern, part.ValueIn(value!), part.TypeIn(recursive.Type ?? declared)))),
        Pattern.List list => TestItems(list, [.. ((Array)value!).Cast<object?>()], declared.GetElementType()!),
        _ => throw new NotSupportedException(pattern.GetType().Name),
    };

    private Fit? TestItems(Pattern.List list, object?[] items, Type declared)
    {
        Pattern[] tail = list.Tail ?? [];
        int spare = items.Length - list.Head.Length - tail.Length;
        return spare == 0 || (spare > 0 && list.Tail is not null)
            ? WithAll(list.Head.Concat(Enumerable.Repeat(new Pattern.Discard(), spare)).Concat(tail).Zip(items, (pattern, item) => (pattern, item, declared)))
            : null;
    }

    private Fit? If(bool condition) => condition ? this : null;
}
