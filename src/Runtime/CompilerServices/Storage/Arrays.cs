using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The growth policy of all storage. Slots and entries count from 1, so that a zeroed struct is an empty store and an
/// unused channel allocates nothing.
/// </summary>
internal static class Arrays
{
    /// <summary>A store that empties gives back an array longer than this.</summary>
    public const int LongestKept = 4096;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T Reach<T>(ref T[]? array, int number)
    {
        T[]? items = array;
        return ref items is not null && (uint)(number - 1) < (uint)items.Length ? ref items[number - 1] : ref Grow(ref array, number);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ref T Grow<T>(ref T[]? array, int number)
    {
        Array.Resize(ref array, (int)Math.Min(Array.MaxLength, System.Numerics.BitOperations.RoundUpToPowerOf2((uint)number)));
        return ref array[number - 1];
    }
}
