using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>The values of some unknown messages, and the translation of patterns into formulas over them.</summary>
internal sealed class Space(BoundClass bound)
{
    /// <summary>Up to this length, an item counted from the end is known to be one counted from the start.</summary>
    private const int ShortList = 6;

    private int values;

    public TypeNames Types => bound.Types;

    public Message NewMessage(int channel)
    {
        Channel model = bound.Model.Channels[channel];
        return new Message(
            channel,
            Symbols.Escape(model.Name),
            [.. model.Parameters.Select(parameter => new Value(Types[parameter.Type], parameter.Name, values++))]);
    }

    /// <summary>What some of a rule's atoms ask of the messages given to them, and the type tests that count in row 7.</summary>
    public (Formula Formula, IReadOnlyList<TypeTest> Distances) Fits(Rule rule, IReadOnlyList<(Atom Atom, Message Message)> pairs)
    {
        var reading = new Reading(rule);
        Formula formula = Formula.All(
            pairs.SelectMany(pair => pair.Atom.Arguments.Select((argument, i) => Translate(argument, pair.Message.Arguments[i], reading))));
        return (formula, reading.Distances);
    }

    private static Formula IsNull(Value value) =>
        value.Type.IsValueType && SymbolEqualityComparer.Default.Equals(value.Type, value.Type.Unwrapped())
            ? Formula.False
            : value.Test("null", () => new NullTest(value));

    private static ConstantTest Compare(Value value, string relation, Scalar constant) =>
        value.Test((relation, constant), () => new ConstantTest(value, relation, constant));

    private Formula Translate(Pattern pattern, Value value, Reading reading) => pattern switch
    {
        AnyPattern => Formula.True,
        VariablePattern variable => Share(variable, value, reading),
        ConstantPattern { Value: null } => IsNull(value),
        ConstantPattern constant => Compare(value, constant.Operator, new Scalar(constant.Value, Types[constant.Type!])),
        MemberPattern member => value.Test(member, () => new OpaqueTest(value)),
        TypePattern { Nearness: Nearness.Declared } => !IsNull(value),
        TypePattern type => TestType(type, value, reading),
        AndPattern both => Translate(both.Left, value, reading) & Translate(both.Right, value, reading),
        OrPattern either => Formula.Any([Translate(either.Left, value, reading.Aside), Translate(either.Right, value, reading.Aside)]),
        NotPattern negation => !Translate(negation.Operand, value, reading.Aside),
        PartsPattern { IsPositional: true, TestsShape: true } tuple =>
            !IsNull(value) & value.Test(("ITuple", tuple.Parts.Count), () => new OpaqueTest(value)) & TranslateParts(tuple, value, reading),
        PartsPattern parts => !IsNull(value) & TranslateParts(parts, value, reading),
        _ => !IsNull(value) & TranslateList((ListPattern)pattern, value, reading),
    };

    private Formula TranslateParts(PartsPattern parts, Value value, Reading reading) =>
        Formula.All(parts.Parts.Select(part => Translate(part.Pattern, PartOf(value, part.Owner, part.Name, Types[part.Type]), reading)));

    private TypeTest TestType(TypePattern pattern, Value value, Reading reading)
    {
        TypeTest test = value.Test(("is", pattern.Type.Identity), () => new TypeTest(value, Types[pattern.Type]));
        if (pattern.Nearness != Nearness.Exact)
        {
            reading.Distances.Add(test);
        }

        return test;
    }

    private Formula Share(VariablePattern pattern, Value value, Reading reading)
    {
        if (reading.Rule.VariableNamed(pattern.Name).Collects || !reading.Variables.TryGetValue(pattern.Name, out Value? first))
        {
            reading.Variables[pattern.Name] = value;
            return Formula.True;
        }

        (Value low, Value high) = first.Number < value.Number ? (first, value) : (value, first);
        bool isExact = Scalar.IsScalar(low.Type.Unwrapped()) && Types.AreSame(low.Type.Unwrapped(), high.Type.Unwrapped());
        return low == high
            ? Formula.True
            : low.Test(
                (high, isExact ? null : reading.Rule.VariableNamed(pattern.Name).Type.Identity),
                () => new EqualityTest(low, high, isExact));
    }

    private Formula TranslateList(ListPattern list, Value value, Reading reading)
    {
        ITypeSymbol integer = Types.Compilation.GetSpecialType(SpecialType.System_Int32);
        Value length = value.Length = PartOf(value, list.Length.Owner, list.Length.Name, integer);
        length.IsLength = true;
        int before = list.Slice ?? list.Items.Count;
        int after = list.Slice is null ? 0 : list.Items.Count - before - 1;
        Formula HasLength(string relation, int count) => Compare(length, relation, new Scalar(count, integer));
        Formula Item(int item, string place, Reading how) =>
            Translate(list.Items[item], PartOf(value, list.Length.Owner, place, Types[list.ItemType]), how);
        Formula Tail(Func<int, string> place, Reading how) =>
            Formula.All(Enumerable.Range(1, after).Select(back => Item(list.Items.Count - back, place(back), how)));

        Formula head = HasLength(list.Slice is null ? "==" : ">=", before + after) & Formula.All(
            Enumerable.Range(0, before).Select(item => Item(item, $"[{item}]", reading)));
        if (list.Slice is int slice && list.Items[slice] is not AnyPattern)
        {
            // What is in the slice is not related to the items, which is safe for proofs. An example must not depend on it.
            Value rest = PartOf(
                value,
                list.Length.Owner,
                $"[{before}..^{after}]",
                list.Items[slice] is VariablePattern variable ? Types[variable.Type] : value.Type);
            head &= Translate(list.Items[slice], rest, reading);
        }

        // A variable or a distance needs one value to stand for, so such a tail is only ever counted from the end.
        bool needsOneValue = list.Items
            .Skip(before + 1)
            .SelectMany(item => item.SelfAndParts())
            .Any(part => part is TypePattern { Nearness: Nearness.Class or Nearness.Interface }
            || (part is VariablePattern name
                && reading.Rule.Atoms
                    .SelectMany(atom => atom.AllPatterns)
                    .OfType<VariablePattern>()
                    .Count(use => use.Name == name.Name) > 1));
        if (after == 0 || needsOneValue)
        {
            return head & Tail(back => $"[^{back}]", reading);
        }

        IEnumerable<Formula> shortLists = Enumerable.Range(before + after, Math.Max(0, ShortList + 1 - before - after)).Select(count =>
            HasLength("==", count) & Tail(back => $"[{count - back}]", reading.Aside));
        return head & Formula.Any(shortLists.Append(HasLength(">", ShortList) & Tail(back => $"[^{back}]", reading.Aside)));
    }

    private Value PartOf(Value whole, string owner, string name, ITypeSymbol type) =>
        whole.Parts.TryGetValue($"{owner}.{name}", out Value? part) ? part
        : whole.Parts[$"{owner}.{name}"] =
            new Value(type, name, values++) { IsLength = name == "Length" && owner is "string" or "global::System.Array" };

    /// <summary>What the translation of one rule has met so far.</summary>
    private sealed class Reading(Rule rule)
    {
        public Rule Rule => rule;

        public Dictionary<string, Value> Variables { get; } = [];

        public List<TypeTest> Distances { get; } = [];

        /// <summary>For alternatives, which neither bind nor count in row 7.</summary>
        public Reading Aside => new(rule);
    }
}
