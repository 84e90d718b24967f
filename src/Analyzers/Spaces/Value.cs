using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Spaces;

/// <summary>An unknown call of a channel.</summary>
internal sealed class Message(int channel, string name, Value[] arguments)
{
    public int Channel => channel;

    public string Name => name;

    public Value[] Arguments => arguments;
}

/// <summary>An unknown argument, or a part of one.</summary>
internal sealed class Value(ITypeSymbol type, string name, int number)
{
    private readonly Dictionary<object, Test> tests = [];

    public ITypeSymbol Type => type;

    /// <summary>
    /// A property's name, <c>[2]</c> or <c>[^1]</c> for an item, or a name with <c>#</c> for a part that Deconstruct gives.
    /// </summary>
    public string Name => name;

    public int Number => number;

    public Dictionary<string, Value> Parts { get; } = [];

    /// <summary>The part that is its length, if a list pattern tests it.</summary>
    public Value? Length { get; set; }

    /// <summary>Whether it is the length of a list, and so not negative.</summary>
    public bool IsLength { get; set; }

    /// <summary>The tests of this value alone that the solver has assumed answers to.</summary>
    public List<Test> Facts { get; } = [];

    /// <summary>The constant that it is assumed to equal.</summary>
    public Scalar? Known { get; set; }

    /// <summary>The scalar that last agreed with its facts, and most likely still does.</summary>
    public Scalar? LastSample { get; set; }

    public bool HasConstrainedParts => Parts.Values.Any(part => part.Facts.Count > 0 || part.HasConstrainedParts);

    public T Test<T>(object question, Func<T> create)
        where T : Test => (T)(tests.TryGetValue(question, out Test? test) ? test : tests[question] = create());
}
