using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>How far a value's own type is from a type that a pattern tests.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TypeDistance
{
    /// <summary>The distance to an interface: more than any sum of steps between classes.</summary>
    public const long ToInterface = 1L << 20;

    /// <summary>The distance to <see cref="object"/>: more than any sum of distances to interfaces.</summary>
    public const long ToObject = 1L << 40;

    // Weak, so that a type from a collectible assembly can still be unloaded.
    private static readonly ConditionalWeakTable<Type, StrongBox<int>> Depths = [];

    /// <summary>The inheritance steps from the value's type up to <typeparamref name="T"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long To<T>(T value) =>
        typeof(T).IsValueType || value!.GetType() == typeof(T) ? 0 : Between(value.GetType(), typeof(T));

    private static long Between(Type own, Type tested) =>
        tested.IsInterface ? ToInterface
        : tested == typeof(object) ? ToObject
        : Math.Max(1, DepthOf(own) - DepthOf(tested)); // A covariant array is one step from the array type it fits.

    private static int DepthOf(Type type) =>
        Depths.GetValue(type, static type => new StrongBox<int>(type.BaseType is { } parent ? DepthOf(parent) + 1 : 0)).Value;
}
