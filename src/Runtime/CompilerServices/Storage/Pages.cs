using System.Numerics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

internal static class Pages
{
    /// <summary>A store that empties gives its memory back if it has held more than this.</summary>
    public const int MostKept = 4096;
}

/// <summary>
/// The growing array under all storage. It counts from 1, so that a zeroed struct is an empty store and an unused channel
/// allocates nothing. The first page doubles and the others are added whole, so a large store is never copied.
/// </summary>
internal struct Pages<T>
{
    private const int Shift = 10;
    private const int PageLength = 1 << Shift;

    private T[]? first;
    private T[]?[]? all;

    /// <summary>An item that <see cref="Reach"/> has made room for.</summary>
    public readonly ref T this[int number]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref --number < PageLength ? ref first![number] : ref all![number >> Shift]![number & (PageLength - 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Has(int number)
    {
        int index = number - 1;
        if ((uint)index < PageLength)
        {
            return index < first?.Length;
        }

        int page = index >> Shift;
        return all is { } pages && (uint)page < (uint)pages.Length && pages[page] is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Reach(int number)
    {
        if (!Has(number))
        {
            Grow(number - 1);
        }

        return ref this[number];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int index)
    {
        if (index < PageLength)
        {
            Array.Resize(ref first, (int)BitOperations.RoundUpToPowerOf2((uint)index + 1));
            return;
        }

        int page = index >> Shift;
        if (page >= (all?.Length ?? 0))
        {
            Array.Resize(ref all, page * 2);
        }

        all![page] = new T[PageLength];
    }
}
