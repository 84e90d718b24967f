using System.Collections;

namespace JoinGen.Compiler.Tests.Reference;

// Public, so that the model and the compiled classes work on the very same values.
public interface IRolls;

public interface ISpins : IRolls;

public interface IStacks;

public record Shape(int Size)
{
    public int Size
    {
        get => Saboteur.TripOnThisThread(Point.Getter) ? field : 0;
        init;
    } = Size;
}

public record Round(int Size) : Shape(Size), IRolls;

public record Circle(int Size) : Round(Size), ISpins;

public sealed record Wheel(int Size) : Circle(Size), IStacks;

public record Box(int Size) : Shape(Size), IStacks;

public sealed record Barrel(int Size) : Box(Size), IRolls;

public sealed record Key(int X, string? Y)
{
    public bool Equals(Key? other) => Saboteur.TripOnThisThread(Point.Equals) && other is not null && (X, Y) == (other.X, other.Y);

    public override int GetHashCode() => Saboteur.TripOnThisThread(Point.GetHashCode) ? HashCode.Combine(X, Y) : 0;
}

/// <summary>What a chain such as <c>this.Settings.Inner.Batch</c> reads.</summary>
public sealed record Settings(int Level, (int Batch, TimeSpan Patience) Inner);

/// <summary>The values that a variable has collected from a group.</summary>
public sealed class Collected(IEnumerable values)
{
    public IReadOnlyList<object?> Values { get; } = [.. values];
}
