using JoinGen.Coordination.Respect.Storage;

namespace JoinGen.Coordination.Respect.Machine;

internal sealed class FirstChooser : IChooser
{
    public static readonly FirstChooser Instance = new();

    public T? Choose<T>(IEnumerable<T> options) => options.FirstOrDefault();

    public T? Draw<T>(IEnumerable<T> options) => RandomChooser.OneOf(options, Random.Shared);
}

internal sealed class RandomChooser(int seed) : IChooser
{
    /// <summary>Only so many of the oldest options are in the draw, so that a step does not cost more beside more tuples.</summary>
    private const int MostOptions = 64;

    private readonly Random random = new(seed);

    public static T? OneOf<T>(IEnumerable<T> options, Random random) =>
        options.ToArray() is { Length: > 0 } some ? some[random.Next(some.Length)] : default;

    public T? Choose<T>(IEnumerable<T> options) => OneOf(options.Take(MostOptions), random);

    public T? Draw<T>(IEnumerable<T> options) => OneOf(options, random);
}

/// <summary>Makes each possible sequence of choices in turn, when the same code is run over and over.</summary>
internal sealed class EveryChooser : IChooser
{
    private readonly List<(int Chosen, int Options)> path = [];
    private int depth;

    public T? Choose<T>(IEnumerable<T> options)
    {
        T[] all = [.. options];
        if (all.Length > 1 && depth++ == path.Count)
        {
            path.Add((0, all.Length));
        }

        return all.Length > 1 ? all[path[depth - 1].Chosen] : all.FirstOrDefault();
    }

    public T? Draw<T>(IEnumerable<T> options) => Choose(options);

    /// <summary>Returns false once every sequence has been made.</summary>
    public bool MoveNext()
    {
        depth = 0;
        while (path.Count > 0 && path[^1].Chosen + 1 == path[^1].Options)
        {
            path.RemoveAt(path.Count - 1);
        }

        if (path.Count > 0)
        {
            path[^1] = (path[^1].Chosen + 1, path[^1].Options);
        }

        return path.Count > 0;
    }
}
