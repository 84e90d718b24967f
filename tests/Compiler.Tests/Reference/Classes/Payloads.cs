using System.Collections;

namespace JoinGen.Compiler.Tests.Reference;

// Public, so that the model and the compiled classes work on the very same values.
public interface IRolls;

public interface ISpins : IRolls;

public interface IStacks;

public record Shape(int Size);

public record Round(int Size) : Shape(Size), IRolls;

public record Circle(int Size) : Round(Size), ISpins;

public sealed record Wheel(int Size) : Circle(Size), IStacks;

public record Box(int Size) : Shape(Size), IStacks;

public sealed record Barrel(int Size) : Box(Size), IRolls;

public sealed record Key(int X, string? Y);

/// <summary>The values that a variable has collected from a group.</summary>
public sealed class Collected(IEnumerable values)
{
    public IReadOnlyList<object?> Values { get; } = [.. values];
}
