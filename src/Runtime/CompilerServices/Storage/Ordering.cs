using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>Compares the keys of an <c>orderby</c>: as <see cref="Comparer{T}.Default"/> does, but strings ordinally.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Ordering
{
    /// <summary>Compares keys whose order runs no user code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Compare<T>(T left, T right) => typeof(T) == typeof(string)
        ? string.CompareOrdinal(Unsafe.As<T, string>(ref left), Unsafe.As<T, string>(ref right))
        : Comparer<T>.Default.Compare(left, right);

    /// <summary>Compares keys of the user's. If that throws they count as equal, so that no index is left half changed.</summary>
    public static int Compare<T>(T left, T right, JoinCore core, int rule)
    {
        try
        {
            using var scope = new UserCode(core);
            return Compare(left, right);
        }
        catch (Exception exception)
        {
            UserCode.KeyFailed(core, rule, exception, default(NoMessage));
            return 0;
        }
    }
}
