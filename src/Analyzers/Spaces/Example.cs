using System.Globalization;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>Concrete values for some messages. They print as a pattern, in which <c>_</c> is a value that does not matter.</summary>
internal sealed class Example
{
    private const long InterfaceDistance = 1 << 20;
    private const int LongestListShown = 8;

    private readonly Dictionary<Value, Inhabitant> values;
    private readonly Dictionary<Value, string> sharedNames = [];
    private readonly Inhabitants inhabitants;
    private readonly TypeNames types;

    private Example(Dictionary<Value, Inhabitant> values, Inhabitants inhabitants, TypeNames types)
    {
        this.values = values;
        this.inhabitants = inhabitants;
        this.types = types;
    }

    /// <summary>Returns null if it is not certain that such values exist.</summary>
    public static Example? From(Dictionary<Value, Inhabitant> values, List<Test> assumed, Inhabitants inhabitants, TypeNames types)
    {
        var example = new Example(values, inhabitants, types);
        foreach (EqualityTest test in assumed.OfType<EqualityTest>().Where(test => !test.IsExact))
        {
            // Equals is the user's, so all that is sure is that a value of which nothing else is asked equals itself.
            Value[] both = [test.Value, test.Other];
            if (test.Assumed == false || both.Any(value => value.Facts.Count > 0 || value.HasConstrainedParts))
            {
                return null;
            }

            string[] names = [.. both.Where(example.sharedNames.ContainsKey).Select(value => example.sharedNames[value])];
            string name = names.FirstOrDefault() ?? (example.sharedNames.Count == 0 ? "key" : $"key{example.sharedNames.Count}");
            Array.ForEach(
                [.. example.sharedNames.Keys.Where(value => names.Contains(example.sharedNames[value])), .. both],
                value => example.sharedNames[value] = name);
        }

        bool isCertain = !assumed.Any(test => test is OpaqueTest)
            && values.All(entry =>
                entry.Value.IsCertain && !entry.Key.Name.Contains("..") && !entry.Key.Name.StartsWith("[^", StringComparison.Ordinal));
        return isCertain ? example : null;
    }

    /// <summary>The messages as one pattern, or null if some value cannot be written.</summary>
    public string? Show(IEnumerable<Message> messages) =>
        Join(
            " & ",
            messages.Select(message =>
                Join(", ", message.Arguments.Select(Show)) is { } arguments ? $"{message.Name}({arguments})" : null));

    /// <summary>Row 7 for the given type tests, among rules that test the given types. Null if it cannot be told.</summary>
    public long? Distance(IEnumerable<TypeTest> tests, IEnumerable<TypePattern> rivals)
    {
        long? sum = 0;
        foreach (TypeTest test in tests)
        {
            ITypeSymbol[] own = values[test.Value].Types;

            // A value that needs a class of its own, as 'Circle and IFlat' does, is one step further from every class.
            int subclass = own[0].IsAbstract || own.Any(type => !inhabitants.IsA(own[0], type)) ? 1 : 0;
            sum += test.Type.TypeKind == TypeKind.Interface
                ? InterfaceDistance
                    + Depth(
                        test.Type,
                        [.. rivals
                            .Where(rival => rival.Nearness == Nearness.Interface)
                            .Select(rival => types[rival.Type])
                            .Where(face => own.Any(type => inhabitants.IsA(type, face)))])
                : subclass
                    + own[0]
                        .BaseTypes()
                        .Prepend(own[0])
                        .Select((type, steps) => types.AreSame(type, test.Type) ? steps : (int?)null)
                        .FirstOrDefault(steps => steps is not null);
        }

        return sum;
    }

    private static int Depth(ITypeSymbol face, ITypeSymbol[] implemented) =>
        implemented
            .Where(other => other.AllInterfaces.Contains(face, SymbolEqualityComparer.Default))
            .Select(other => 1 + Depth(other, implemented))
            .DefaultIfEmpty()
            .Max();

    private static string? Join(string separator, IEnumerable<string?> parts) =>
        parts.ToArray() is var all && !all.Contains(null) ? string.Join(separator, all) : null;

    private string? Show(Value value)
    {
        if (sharedNames.TryGetValue(value, out string? name))
        {
            return name;
        }

        if (!values.TryGetValue(value, out Inhabitant? inhabitant))
        {
            inhabitant = Scalar.IsScalar(value.Type.Unwrapped()) && !IsMentioned(value)
                ? inhabitants.Of([new Value(value.Type, value.Name, 0)], wanted: 1).FirstOrDefault()
                : null;
            if (inhabitant is null)
            {
                return IsMentioned(value) ? ShowParts(value, "") : "_";
            }
        }

        return inhabitant switch
        {
            { Scalar: { } scalar } => IsMentioned(value) ? null : scalar.Show(value.Type),
            { Types: [] } => "null",
            _ => ShowParts(
                value,
                string.Join(
                    " and ",
                    inhabitant.Types.Select(type => type
                        .WithNullableAnnotation(NullableAnnotation.None)
                        .ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)))),
        };
    }

    private bool IsMentioned(Value whole) => whole.Parts.Values.Any(Matters);

    private bool Matters(Value value) => values.ContainsKey(value) || sharedNames.ContainsKey(value) || IsMentioned(value);

    private string? ShowParts(Value whole, string type)
    {
        Value[] parts = [.. whole.Parts.Values.Where(Matters)];
        string? Part(string name) =>
            parts.Where(part => part.Name == name).ToArray() switch { [] => "_", [var part] => Show(part), _ => null };
        if (whole.Length is { } length && Matters(length))
        {
            bool needsType = values.TryGetValue(whole, out Inhabitant? list) && !types.AreSame(list.Types[0], whole.Type.Unwrapped());
            return int.TryParse(Show(length), NumberStyles.None, CultureInfo.InvariantCulture, out int count)
                && count <= LongestListShown
                && parts.All(part => part == length || part.Name[0] == '[')
                && Join(", ", Enumerable.Range(0, count).Select(item => Part($"[{item}]"))) is { } items
                    ? $"{(needsType ? type + " and " : "")}[{items}]"
                    : null;
        }

        if (whole.Type.Unwrapped() is INamedTypeSymbol { IsTupleType: true } tuple)
        {
            return Join(", ", tuple.TupleElements.Select((_, i) => Part($"Item{i + 1}"))) is { } elements ? $"({elements})" : null;
        }

        if (parts.FirstOrDefault(part => part.Name.Contains('#')) is { Name: var positional })
        {
            string prefix = positional.Substring(0, positional.IndexOf('#'));
            string arity = positional.Substring(positional.LastIndexOf('/') + 1);
            string[] names = [.. Enumerable.Range(0, int.Parse(arity, CultureInfo.InvariantCulture)).Select(i => $"{prefix}#{i}/{arity}")];
            return parts.All(part => names.Contains(part.Name)) && Join(", ", names.Select(Part)) is { } items ? $"{type}({items})" : null;
        }

        return parts.Length == 0 ? type
            : Join(", ", parts.Select(part => Part(part.Name) is { } shown ? $"{part.Name}: {shown}" : null)) is { } properties
                ? $"{type} {{ {properties} }}".TrimStart()
            : null;
    }
}
